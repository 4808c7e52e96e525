// The complementary error function, 1 - erf(x).
#pragma once

#include "runtime/functions/erf.h"

namespace abound::runtime::functions {

struct Erfc : Smooth {
  static constexpr Sign sign = Sign::Positive;

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {erfc_at(x)};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Erf::series(s, n, d);
    for (int j = 1; j <= n; ++j) d[j] = -d[j];
  }

  static constexpr int known_order = Erf::known_order;
  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    Turns<L> found = Erf::turns(n, lo, hi);
    found.values = -found.values;
    return found;
  }

  template <class S>
  static S exact(const S& y) {
    return 1 - Erf::exact(y);
  }
};

}  // namespace abound::runtime::functions
