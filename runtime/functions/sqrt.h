// The square root.
#pragma once

#include "runtime/enclosure/series.h"

namespace abound::runtime::functions {

struct Sqrt : Smooth {
  static constexpr const char* requirement = "at least 0";
  static constexpr Sign sign = Sign::NonNegative;
  static constexpr Domain domain = {.lo = 0};

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {sqrt_at(x)};
  }

  // D_j is a multiple of (1 / sqrt(y))^(2j - 1), which is exact over a segment too.
  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Interval<L> inverse = reciprocal(s.y);
    Interval<L> size = divided(reciprocal(s.value), 2);
    d[1] = size;
    for (int j = 2; j <= n; ++j) {
      size = times_nonnegative(divided(times(inverse, 2 * j - 3), 2 * j), size);
      d[j] = j % 2 == 0 ? -size : size;
    }
  }

  template <class L>
  ABOUND_INLINE static L clearance(const Sample<L>& s, int /*k*/) {
    return s.y.lo();
  }

  template <class S>
  static S exact(const S& y) {
    return y.power(1, 2);
  }
};

}  // namespace abound::runtime::functions
