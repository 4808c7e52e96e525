// The one parallel loop. Its threads are those of the caller's oneTBB arena.
#pragma once

#include <functional>

#include "runtime/execute/tape.h"

namespace abound::codegen {

// Covers [0, count) with calls of `body`, on ranges of about `grain` or more. Each call rounds
// upward, and has the caller's working precision and cancellation.
void in_parallel(std::size_t count, std::size_t grain,
                 const std::function<void(std::size_t first, std::size_t end)>& body);
// How many calls of `body` can run at once.
std::size_t thread_count();

// The same loop, for the executor's large tensor operations.
extern const runtime::ParallelFor threads;

}  // namespace abound::codegen
