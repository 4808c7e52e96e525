// The absolute value.
#pragma once

#include "runtime/enclosure/kink.h"

namespace abound::runtime::functions {

struct Abs : Kinked {
  static constexpr double left_slope = -1;

  template <class L>
  ABOUND_INLINE static Interval<L> over(const Interval<L>& y) {
    return abs(y);
  }

  template <class S>
  static S exact(const S& y) {
    return y.branch(y, -y);
  }
};

}  // namespace abound::runtime::functions
