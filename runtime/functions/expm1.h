// exp(x) - 1.
#pragma once

#include "runtime/enclosure/series.h"
#include "runtime/functions/exp.h"

namespace abound::runtime::functions {

struct Expm1 : Smooth {
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {expm1_at(x)};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Interval<L> slope = s.value + exactly<L>(1.0);
    auto cancels = s.y.lo() < L(-1.0);
    if (any(cancels)) slope = select(cancels, exp_over(s.y), slope);
    linear_series<0>(slope, n, d);
  }

  template <class S>
  static S exact(const S& y) {
    return Exp::exact(y) - 1;
  }
};

}  // namespace abound::runtime::functions
