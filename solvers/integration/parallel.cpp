#include "solvers/integration/parallel.h"

#include <oneapi/tbb/parallel_for.h>

#include "runtime/big_float.h"
#include "runtime/rounding.h"

namespace abound::solvers::integration {

void in_parallel(std::size_t count, std::size_t grain,
                 const std::function<void(std::size_t first, std::size_t end)>& body) {
  if (count <= grain || tbb::this_task_arena::max_concurrency() == 1) return body(0, count);
  const int bits = runtime::WorkingPrecision::bits();
  runtime::RoundNearest for_library;
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count, grain), [&](const auto& range) {
    runtime::RoundUpward upward;
    runtime::WorkingPrecision precision(bits);
    body(range.begin(), range.end());
  });
}

}  // namespace abound::solvers::integration
