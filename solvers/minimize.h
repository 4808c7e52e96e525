// Verified global optimisation of a scalar function.
#pragma once

#include <span>

#include "solvers/inequality.h"
#include "solvers/search.h"

namespace abound::solvers {

// The status is Ok, Budget or Infeasible.
template <class Real>
struct Optimum : Outcome {
  // Holds the infimum, or supremum, over the points of the region at which the function has a value
  // and all constraints hold. The whole line if the status is Infeasible.
  Interval<Real> value = Interval<Real>::whole();
  // One of those points, where the function's value is in `value`. Absent if none was found.
  std::optional<Point<Real>> point;
  Surroundings<Real> box;
  std::size_t boxes = 0;  // How many were bounded.
  // The first boxes that were bounded, up to Settings::boxes_to_keep.
  std::vector<KeptBox> kept;
};

// The status is Ok only if it is so for both ends, and Infeasible if either search finds that.
template <class Real>
struct Range : Outcome {
  Optimum<Real> minimum, maximum;
};

template <class Real>
Optimum<Real> minimize(codegen::Compiler<Real>& compiler, const ir::Function& function,
                       std::span<const Inequality> constraints, const Region<Real>& region,
                       const Settings& settings);

template <class Real>
Optimum<Real> maximize(codegen::Compiler<Real>& compiler, const ir::Function& function,
                       std::span<const Inequality> constraints, const Region<Real>& region,
                       const Settings& settings);

// Its progress is a bracket of all values: from below the minimum to above the maximum.
template <class Real>
Range<Real> range(codegen::Compiler<Real>& compiler, const ir::Function& function,
                  std::span<const Inequality> constraints, const Region<Real>& region,
                  const Settings& settings);

}  // namespace abound::solvers
