// Precisions, tolerances and lengths, for double and BigFloat alike.
#pragma once

#include <type_traits>

#include "solvers/numbers.h"

namespace abound::solvers::integration {

template <class Real>
int bits_of() {
  using runtime::WorkingPrecision;
  return std::is_same_v<Real, double> ? WorkingPrecision::of_double : WorkingPrecision::bits();
}

// 2^-exponent.
template <class Real>
Real power_of_half(int exponent) {
  Real result = 1.0;
  for (Real factor = 0.5; exponent > 0; exponent /= 2, factor = factor * factor) {
    if (exponent % 2 == 1) result = result * factor;
  }
  return result;
}

// The width at which a bracket meets a tolerance, whichever of its numbers is the true one.
template <class Real>
Real allowed_width(const runtime::Interval<Real>& bracket, const Real& tolerance) {
  using runtime::max;
  return -(-tolerance * max(mignitude(bracket), Real(1.0)));
}

// Holds the exact length of a side. An infinite end may stand for a limit that merely overflowed,
// so such a side may have any length.
template <class Real>
runtime::Interval<Real> length(const runtime::Interval<Real>& side) {
  return {is_bounded(side) ? side.lo() - side.hi : Real(0.0), width(side)};
}

// a*b for a, b >= 0 and finite.
template <class Real>
runtime::Interval<Real> product_of_sizes(const runtime::Interval<Real>& a,
                                         const runtime::Interval<Real>& b) {
  return {a.neg_lo * b.lo(), a.hi * b.hi};
}

}  // namespace abound::solvers::integration
