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

  template <class S>
  static S exact(const S& y) {
    return exact_wave(y, 1);
  }
};

}  // namespace abound::runtime::functions
