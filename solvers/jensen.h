// Brackets of E[f(X)] and of the Jensen gap E[f(X)] - f(E[X]), from one Taylor enclosure of f about
// the mean and the central moments of X.
#pragma once

#include "solvers/distributions/distribution.h"
#include "solvers/search.h"

namespace abound::solvers {

struct JensenOptions {
  int degree = 2;
  // Also bracket the gap at each lower degree, for a plot.
  bool every_degree = false;
  // Go on to the tolerance, by integrating against the density.
  bool closes = false;
  runtime::Bilinear bilinear = runtime::Bilinear::Auto;
};

template <class Real>
struct JensenBounds : Outcome {
  Interval<Real> expectation = Interval<Real>::whole();
  Interval<Real> gap = Interval<Real>::whole();
  Interval<Real> mean = Interval<Real>::whole();     // Of X.
  Interval<Real> at_mean = Interval<Real>::whole();  // f there.
  std::vector<Progress> by_degree;                   // `work` is the degree, `bracket` the gap.
};

// `function` is scalar, of one scalar variable. Throws ir::Error if the
// arguments describe no distribution.
template <class Real>
JensenBounds<Real> jensen(codegen::Compiler<Real>& compiler, const ir::Function& function,
                          const Distribution& distribution, const Settings& settings,
                          const JensenOptions& options = {});

}  // namespace abound::solvers
