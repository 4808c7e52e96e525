// The array operations behind one signature, for a tape's table of them.
#pragma once

#include "runtime/arrays/arrays.h"
#include "runtime/execute/tape.h"

namespace abound::runtime::execute {

template <ArrayKind kind, class L>
ABOUND_INLINE void call_array(const ArrayTask& task, const void* a, const void* b, void* result,
                              void* scratch, const ParallelFor* threads) {
  const auto* in = static_cast<const Interval<L>*>(a);
  const auto* second = static_cast<const Interval<L>*>(b);
  auto* out = static_cast<Interval<L>*>(result);
  if constexpr (kind == ArrayKind::Gather) gather(in, task.walk, out);
  if constexpr (kind == ArrayKind::Scatter) scatter(in, task.walk, out, task.size);
  if constexpr (kind == ArrayKind::ScatterMax) scatter_max(in, task.walk, out, task.size);
  if constexpr (kind == ArrayKind::Take) take(in, second, task.size, out);
  if constexpr (kind == ArrayKind::Put) put(in, second, task.walk.extent[0], out, task.size);
  if constexpr (kind == ArrayKind::MatMul) {
    matmul(in, second, out, task.product, static_cast<Bilinear>(task.bilinear), scratch, threads);
  }
}

}  // namespace abound::runtime::execute
