// Inequalities, and the points that bear witness to them.
#pragma once

#include "solvers/search.h"

namespace abound::solvers {

// Holds where each output of `margin` has a value that is >= 0, or > 0 if strict.
struct Inequality {
  ir::Function margin;
  bool strict = false;
};

// What `defined` rests on when nothing is known of the region.
inline std::optional<ir::Fault> first_fault(const ir::Function& function,
                                            std::span<const Inequality> constraints) {
  std::optional<ir::Fault> fault = ir::first_fault(function);
  for (const Inequality& each : constraints) {
    if (!fault) fault = ir::first_fault(each.margin);
  }
  return fault;
}

// A point of the true region, one coordinate for each flat variable. Where a variable's region is
// too narrow to be sure of holding a Real, as [0.1, 0.1] is, the coordinate is a Real beside it and
// stands for any value of that variable.
template <class Real>
using Point = std::vector<Real>;

}  // namespace abound::solvers
