// The sine.
#pragma once

#include "runtime/enclosure/wave.h"

namespace abound::runtime::functions {

struct Sin : Wave {
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    auto [sine, cosine] = sincos_at(x);
    return {sine, cosine};
  }

  template <class S>
  static S exact(const S& y) {
    return exact_wave(y, 0);
  }
};

}  // namespace abound::runtime::functions
