// The natural logarithm.
#pragma once

#include "runtime/enclosure/series.h"

namespace abound::runtime::functions {

struct Log : Smooth {
  static constexpr const char* requirement = "greater than 0";
  static constexpr Domain domain = {.lo = 0, .open = true};

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {log_at(x)};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    logarithm_series(s.y, n, d);
  }

  template <class S>
  static S exact(const S& y) {
    return y.primitive(Elementary::Log, 1, [](const S& t) { return t.power(-1); });
  }
};

}  // namespace abound::runtime::functions
