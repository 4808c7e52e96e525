// The logarithm to base 10.
#pragma once

#include "runtime/enclosure/logarithm.h"

namespace abound::runtime::functions {

struct Log10 : Logarithm<10> {
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {log10_at(x)};
  }
};

}  // namespace abound::runtime::functions
