#include "test/unit/runtime/function_dispatch.h"

namespace abound::runtime::testing {

void call_two_lanes(const Call<double>& call, Interval<double>* results) {
  call_lanes<2>(call, results);
}

}  // namespace abound::runtime::testing
