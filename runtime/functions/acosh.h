// The inverse hyperbolic cosine.
#pragma once

#include "runtime/enclosure/series.h"

namespace abound::runtime::functions {

struct Acosh : Smooth {
  static constexpr const char* requirement = "at least 1";
  static constexpr Sign sign = Sign::NonNegative;
  static constexpr Domain domain = {.lo = 1};

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {acosh_at(x)};
  }

  // F' = (y - 1)^(-1/2) (y + 1)^(-1/2). The terms of each coefficient of this product have one sign
  // and shrink as y grows, so nothing cancels and no derivative turns.
  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Interval<L> near = reciprocal(proper(s.y) - exactly<L>(1.0));
    Interval<L> far = reciprocal(proper(s.y) + exactly<L>(1.0));
    Coefficients<L> a(n);
    Coefficients<L> b(n);
    inverse_root_coefficients<L>(near, n - 1, a);
    inverse_root_coefficients<L>(far, n - 1, b);
    d[1] = times_nonnegative(sqrt_over(near), sqrt_over(far));
    for (int m = 1; m < n; ++m) {
      Interval<L> sum = a[m] + b[m];
      for (int k = 1; k < m; ++k) sum = sum + times_nonnegative(a[k], b[m - k]);
      sum = divided(times_nonnegative(sum, d[1]), m + 1);
      d[m + 1] = m % 2 == 0 ? sum : -sum;
    }
  }

  template <class L>
  ABOUND_INLINE static L clearance(const Sample<L>& s, int /*k*/) {
    return s.y.lo() - L(1.0);
  }

  template <class S>
  static S exact(const S& y) {
    return y.primitive(Elementary::Acosh, 1, [](const S& t) { return (t * t - 1).power(-1, 2); });
  }
};

}  // namespace abound::runtime::functions
