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
};

}  // namespace abound::runtime::functions
