// The inverse hyperbolic tangent.
#pragma once

#include "runtime/enclosure/series.h"

namespace abound::runtime::functions {

struct Atanh : Smooth {
  static constexpr const char* requirement = "greater than -1 and less than 1";
  static constexpr Domain domain = {.lo = -1, .hi = 1, .open = true};

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {atanh_at(x)};
  }

  // First the series of F', from (1 - y^2) F' = 1. The two terms have one sign, so nothing cancels.
  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Interval<L> inverse = d[1] = reciprocal(one_minus_square(abs(s.y)));
    for (int j = 2; j <= n; ++j) {
      Interval<L> sum = times(s.y, 2) * d[j - 1];
      d[j] = (j > 2 ? sum + d[j - 2] : sum) * inverse;
    }
    for (int j = 2; j <= n; ++j) d[j] = divided(d[j], j);
  }

  // The series at 0 is y + y^3 / 3 + y^5 / 5 + ...
  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    if (n % 2 == 0) return {};
    return Turns<L>::trough(straddles_zero(span(lo, hi)), divided(exactly<L>(1.0), n));
  }

  template <class S>
  static S exact(const S& y) {
    return y.primitive(Elementary::Atanh, 0, [](const S& t) { return (1 - t * t).power(-1); });
  }
};

}  // namespace abound::runtime::functions
