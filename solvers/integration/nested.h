// Integrals whose limits depend on earlier variables.
#pragma once

#include "solvers/integration/pieces.h"

namespace abound::solvers::integration {

// The ends of one variable. Each is a function of the variables before it, or of none. One that is
// absent is infinite.
struct NestedLimits {
  bool depends() const { return (lo && !lo->variables.empty()) || (hi && !hi->variables.empty()); }

  std::optional<ir::Function> lo, hi;
};

// The same integral over a box. There are limits for each variable, and those that depend on others
// are of scalars. `region` has the sides of the rest. Needs RoundUpward.
template <class Real>
Piece<Real> over_box(const ir::Function& function, std::span<const NestedLimits> limits,
                     const Region<Real>& region, const Settings& settings);

}  // namespace abound::solvers::integration
