// The inverse cosine, pi/2 - asin(x).
#pragma once

#include "runtime/functions/asin.h"

namespace abound::runtime::functions {

struct Acos : Asin {
  static constexpr Sign sign = Sign::NonNegative;

  // 2 atan(sqrt(1 - x) / sqrt(1 + x)), which does not cancel near 1.
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    Interval<L> above = sqrt_over(exactly<L>(1.0) - Interval<L>::point(x));
    Interval<L> below = sqrt_over(exactly<L>(1.0) + Interval<L>::point(x));
    Interval<L> tangent = {above.neg_lo / abs(below.hi), above.hi / abs(below.neg_lo)};
    return {times(atan_over(tangent), 2)};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Asin::series(s, n, d);
    for (int j = 1; j <= n; ++j) d[j] = -d[j];
  }

  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    Turns<L> found = Asin::turns(n, lo, hi);
    found.values = -found.values;
    return found;
  }

  template <class S>
  static S exact(const S& y) {
    return S::pi() / 2 - Asin::exact(y);
  }
};

}  // namespace abound::runtime::functions
