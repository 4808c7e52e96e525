// The logarithm to base 2.
#pragma once

#include "runtime/enclosure/logarithm.h"

namespace abound::runtime::functions {

struct Log2 : Logarithm<2> {
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {log2_at(x)};
  }
};

}  // namespace abound::runtime::functions
