#include "test/unit/runtime/function_dispatch.h"

namespace abound::runtime::testing {

void call_four_lanes(const Call<double>& call, Interval<double>* results) {
  call_lanes<4>(call, results);
}

}  // namespace abound::runtime::testing
