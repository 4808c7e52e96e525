// The cosine.
#pragma once

#include "runtime/enclosure/wave.h"

namespace abound::runtime::functions {

struct Cos : Wave {
  static constexpr bool even_curvature = true;

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    auto [sine, cosine] = sincos_at(x);
    return {cosine, -sine};
  }
};

}  // namespace abound::runtime::functions
