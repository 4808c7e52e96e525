// max(x, 0).
#pragma once

#include "runtime/enclosure/kink.h"

namespace abound::runtime::functions {

struct Relu : Kinked {
  static constexpr double left_slope = 0;

  template <class L>
  ABOUND_INLINE static Interval<L> over(const Interval<L>& y) {
    return max(y, exactly<L>(0.0));
  }

  template <class S>
  static S exact(const S& y) {
    return y.branch(y, 0);
  }
};

}  // namespace abound::runtime::functions
