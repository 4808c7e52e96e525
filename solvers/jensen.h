// Brackets of E[f(X)] and of the Jensen gap E[f(X)] - f(E[X]), from one Taylor enclosure of f about
// the mean and the central moments of X.
#pragma once

#include "solvers/search.h"

namespace abound::solvers {

struct Distribution {
  enum class Kind : std::uint8_t {
    Uniform,      // (a, b)
    Beta,         // (p, q)
    TruncNormal,  // (mu, sigma, a, b)
    Samples,      // (tensor)
    Moments,      // (mean, variance, a, b): any distribution on [a, b] that has them.
  };

  Kind kind = Kind::Uniform;
  std::vector<ir::Function> arguments;  // Functions of no variables, so that they stay exact.
  ir::Location location;                // For errors in them.
};

struct JensenOptions {
  int degree = 2;
  // Also bracket the gap at each lower degree, for a plot.
  bool every_degree = false;
  runtime::Bilinear bilinear = runtime::Bilinear::Auto;
};

template <class Real>
struct JensenBounds : Outcome {
  Interval<Real> expectation = Interval<Real>::whole();
  Interval<Real> gap = Interval<Real>::whole();
  Interval<Real> mean = Interval<Real>::whole();  // Of X.
  std::vector<Progress> by_degree;                // `work` is the degree, `bracket` the gap.
};

// `function` is scalar, of one scalar variable. The tolerance is not used. Throws ir::Error if the
// arguments describe no distribution.
template <class Real>
JensenBounds<Real> jensen(codegen::Compiler<Real>& compiler, const ir::Function& function,
                          const Distribution& distribution, const Settings& settings,
                          const JensenOptions& options = {});

}  // namespace abound::solvers
