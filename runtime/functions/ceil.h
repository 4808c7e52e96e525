// The least integer that is at least x.
#pragma once

#include "runtime/enclosure/step.h"

namespace abound::runtime::functions {

struct Ceil : Stepped {
  template <class L>
  ABOUND_INLINE static L at(const L& x) {
    return ceil_of(x);
  }

  template <class L>
  ABOUND_INLINE static MaskOf<L> holds_jump(const Interval<L>& y) {
    return holds_integer(y);
  }

  template <class S>
  static S exact(const S& y) {
    return -(-y).floor();
  }
};

}  // namespace abound::runtime::functions
