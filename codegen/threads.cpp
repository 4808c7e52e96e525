#include "codegen/threads.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "runtime/arrays/parallel.h"

namespace abound::codegen {
namespace {

void run_tasks(std::int64_t count, void (*task)(void* context, std::int64_t index), void* context) {
  // New threads inherit the rounding mode, and other work runs on them later.
  runtime::RoundNearest for_the_library;
  // A thread that waits here must not start another evaluation, which would use its workspace.
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(std::int64_t{0}, count, [&](std::int64_t index) { task(context, index); });
  });
}

}  // namespace

const runtime::ParallelFor threads = {run_tasks};

}  // namespace abound::codegen
