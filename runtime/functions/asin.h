// The inverse sine.
#pragma once

#include "runtime/enclosure/smooth.h"

namespace abound::runtime::functions {

struct Asin : Smooth {
  static constexpr const char* requirement = "between -1 and 1";
  static constexpr Domain domain = {.lo = -1, .hi = 1};

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    Interval<L> size = Interval<L>::point(abs(x));
    Interval<L> cosine = sqrt_over(one_minus_square(size));
    Interval<L> tangent = {size.neg_lo / abs(cosine.hi), size.hi / abs(cosine.neg_lo)};
    return {negated_if<L>(x < L(0.0), atan_over(tangent))};
  }

  // From (1 - y^2) F'' = y F'. The two terms have one sign, so nothing cancels.
  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Interval<L> inverse = reciprocal(one_minus_square(abs(s.y)));
    d[1] = sqrt_over(inverse);
    for (int j = 2; j <= n; ++j) {
      Interval<L> sum = times(s.y * d[j - 1], 2 * j - 3);
      if (j > 2) sum = sum + divided(times(d[j - 2], (j - 2) * (j - 2)), j - 1);
      d[j] = divided(sum, j) * inverse;
    }
  }

  // The series at 0 is odd and has no negative coefficient.
  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    if (n % 2 == 0) return {};
    Interval<L> at_zero = exactly<L>(1.0);
    for (int j = 1; j < n; j += 2) at_zero = divided(times(at_zero, j * j), (j + 1) * (j + 2));
    return Turns<L>::trough(straddles_zero(span(lo, hi)), at_zero);
  }

  template <class L>
  ABOUND_INLINE static L clearance(const Sample<L>& s, int /*k*/) {
    return L(1.0) - magnitude(s.y);
  }

  template <class S>
  static S exact(const S& y) {
    return y.primitive(Elementary::Asin, 0, [](const S& t) { return (1 - t * t).power(-1, 2); });
  }
};

}  // namespace abound::runtime::functions
