// -1, 0 or 1, by the sign of x.
#pragma once

#include "runtime/enclosure/step.h"

namespace abound::runtime::functions {

struct Signum : Stepped {
  template <class L>
  ABOUND_INLINE static L at(const L& x) {
    return select(x > L(0.0), L(1.0), select(x < L(0.0), L(-1.0), L(0.0)));
  }

  template <class L>
  ABOUND_INLINE static MaskOf<L> holds_jump(const Interval<L>& y) {
    return contains_zero(y);
  }

  template <class S>
  static S exact(const S& y) {
    return y.at().is_zero() && !y.varies() ? y : y.branch(1, -1);
  }
};

}  // namespace abound::runtime::functions
