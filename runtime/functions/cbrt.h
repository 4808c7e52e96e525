// The real cube root.
#pragma once

#include "runtime/enclosure/series.h"

namespace abound::runtime::functions {

struct Cbrt : Smooth {
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {cbrt_at(x)};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    power_series(s.y, divided(exactly<L>(1.0), 3), n, d);
    // At 0 the derivatives of even order have a limit of each sign.
    for (int j = 2; j <= n; j += 2) d[j] = select(contains_zero(s.y), Interval<L>::whole(), d[j]);
  }

  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    if (n == 0) return {};
    return Turns<L>::singularity(straddles_zero(span(lo, hi)),
                                 n == 1 ? beyond_all<L>() : Interval<L>::whole());
  }

  template <class L>
  ABOUND_INLINE static L clearance(const Sample<L>& s, int /*k*/) {
    return mignitude(s.y);
  }

  template <class S>
  static S exact(const S& y) {
    const S root = y.branch(y, -y).power(1, 3);
    return y.branch(root, -root);
  }
};

}  // namespace abound::runtime::functions
