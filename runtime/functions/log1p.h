// log(1 + x).
#pragma once

#include "runtime/enclosure/series.h"
#include "runtime/functions/log.h"

namespace abound::runtime::functions {

struct Log1p : Smooth {
  static constexpr const char* requirement = "greater than -1";
  static constexpr Domain domain = {.lo = -1, .open = true};

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {log1p_at(x)};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    logarithm_series(s.y + exactly<L>(1.0), n, d);
  }

  template <class S>
  static S exact(const S& y) {
    return Log::exact(y + 1);
  }
};

}  // namespace abound::runtime::functions
