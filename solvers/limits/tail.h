// The integral of a germ from 0 to the end of its reach.
#pragma once

#include <string>

#include "solvers/limits/behaviour.h"

namespace abound::solvers::limits {

template <class Real>
struct Tail {
  Interval<Real> value = Interval<Real>::whole();
  std::string divergence;  // If it is proven to diverge, what the integrand does.
  bool has_waves = false;
};

// Over the variable, from the end that it approaches. The function has a value throughout. Unless
// `may_cancel`, a finite bracket proves that the integral converges absolutely.
template <class Real>
Tail<Real> integrate_tail(const GermAlgebra<Real>& algebra, const Germ<Real>& integrand,
                          const Approach<Real>& approach, bool may_cancel);

}  // namespace abound::solvers::limits
