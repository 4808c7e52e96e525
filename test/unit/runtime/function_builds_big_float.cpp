#include "test/unit/runtime/function_dispatch.h"

namespace abound::runtime::testing {

void call_big_float(const Call<BigFloat>& call, Interval<BigFloat>* results) {
  dispatchers<BigFloat>[static_cast<int>(call.function)](
      call.entry, call.centers[0], call.ranges[0], call.parameter, call.degree, results);
}

}  // namespace abound::runtime::testing
