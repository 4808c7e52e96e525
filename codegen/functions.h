// One call of an elementary function, as runtime/enclosure.h describes it, with no program around
// it. For doubles they need RoundUpward.
#pragma once

#include <vector>

#include "runtime/big_float.h"
#include "runtime/elementary.h"

namespace abound::codegen {

template <class Real>
struct Functions {
  using I = runtime::Interval<Real>;

  static I outside(runtime::Elementary function, const I& range, const I& parameter = {});
  static I image(runtime::Elementary function, const I& range, const I& parameter = {});
  static std::vector<I> derivatives(runtime::Elementary function, const I& range, int degree,
                                    const I& parameter = {});
  static I pi();
};

}  // namespace abound::codegen
