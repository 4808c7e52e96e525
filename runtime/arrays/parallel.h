// Spreading tiles of work over the caller's threads.
#pragma once

#include "runtime/arrays/elements.h"
#include "runtime/rounding.h"

namespace abound::runtime {

struct ParallelFor {
  // Calls task(context, i) for each i in 0 .. tasks - 1, on any threads, and waits for them.
  void (*run)(std::int64_t tasks, void (*task)(void* context, std::int64_t index), void* context);
  // May be null. Once it says so, the rest of the work is left out and the results mean nothing.
  bool (*is_cancelled)(std::int64_t work) = nullptr;
};

// `work` is about the nanoseconds that the next piece of work takes.
ABOUND_INLINE bool gives_up(const ParallelFor* parallel, std::int64_t work) {
  return parallel != nullptr && parallel->is_cancelled != nullptr && parallel->is_cancelled(work);
}

namespace arrays {

ABOUND_INLINE constexpr Index worker_count(Index tiles) { return smaller(tiles, 32); }

// Calls work(tile, worker) for each tile, where no two calls at once have the same worker. Workers
// draw tiles from one counter, so those beyond the number of threads never touch their memory.
template <class Work>
void for_each_tile(Index tiles, const ParallelFor* parallel, const Work& work) {
  struct Shared {
    const Work& work;
    Index tiles;
    Index next;
  } shared = {work, tiles, 0};
  auto task = [](void* context, Index worker) {
    auto& job = *static_cast<Shared*>(context);
    RoundUpward upward;
    for (Index tile; (tile = __atomic_fetch_add(&job.next, 1, __ATOMIC_RELAXED)) < job.tiles;) {
      job.work(tile, worker);
    }
  };
  if (parallel != nullptr && parallel->run != nullptr && tiles > 1) {
    parallel->run(worker_count(tiles), task, &shared);
  } else {
    for (Index tile = 0; tile < tiles; ++tile) work(tile, 0);
  }
}

}  // namespace arrays
}  // namespace abound::runtime
