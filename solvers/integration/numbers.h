// The sides of cells, their lengths and products of those, for double and BigFloat alike.
#pragma once

#include "solvers/numbers.h"

namespace abound::solvers::integration {

// Holds the exact length of a side. An infinite end may stand for a limit that merely overflowed,
// so such a side may have any length.
template <class Real>
runtime::Interval<Real> length(const runtime::Interval<Real>& side) {
  return {is_bounded(side) ? side.lo() - side.hi : Real(0.0), width(side)};
}

// Whether its midpoint is strictly inside it.
template <class Real>
bool can_halve(const runtime::Interval<Real>& side) {
  const Real middle = midpoint(side);
  return side.lo() < middle && middle < side.hi;
}

// a*b for a, b >= 0 and finite.
template <class Real>
runtime::Interval<Real> product_of_sizes(const runtime::Interval<Real>& a,
                                         const runtime::Interval<Real>& b) {
  return {a.neg_lo * b.lo(), a.hi * b.hi};
}

}  // namespace abound::solvers::integration
