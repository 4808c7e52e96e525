#include "codegen/threads.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "runtime/arrays/parallel.h"
#include "runtime/big_float.h"
#include "runtime/cancellation.h"

namespace abound::codegen {
namespace {

void run_tasks(std::int64_t count, void (*task)(void* context, std::int64_t index), void* context) {
  runtime::RoundNearest for_library;
  // A thread that waits here must not start another evaluation, which would use its workspace.
  tbb::this_task_arena::isolate([&] {
    in_parallel(count, 1, [&](std::size_t first, std::size_t end) {
      for (std::size_t index = first; index < end; ++index) task(context, index);
    });
  });
}

}  // namespace

std::size_t thread_count() {
  runtime::RoundNearest for_library;
  return tbb::this_task_arena::max_concurrency();
}

void in_parallel(std::size_t count, std::size_t grain,
                 const std::function<void(std::size_t first, std::size_t end)>& body) {
  if (count <= grain || thread_count() == 1) {
    runtime::RoundUpward upward;
    return body(0, count);
  }
  const int bits = runtime::WorkingPrecision::bits();
  const runtime::Cancellation* cancellation = runtime::CancellationScope::current();
  // New threads inherit the rounding mode, and other work runs on them later.
  runtime::RoundNearest for_library;
  // With a group of its own, this loop skips nothing when a loop around it meets an exception.
  tbb::task_group_context group(tbb::task_group_context::isolated);
  auto on_range = [&](const tbb::blocked_range<std::size_t>& range) {
    runtime::RoundUpward upward;
    runtime::WorkingPrecision precision(bits);
    runtime::CancellationScope scope(cancellation);
    body(range.begin(), range.end());
  };
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count, grain), on_range, group);
}

const runtime::ParallelFor threads = {run_tasks, runtime::is_cancelled};

}  // namespace abound::codegen
