// The C interface of a compiled kernel: checks the input, finds memory, and sets the rounding mode.
#pragma once

#include "runtime/execute/lane_access.h"
#include "runtime/execute/tape.h"

namespace abound::runtime::execute {

enum Status : std::uint8_t { Ok = 0, MaybeUndefined = 1, BadInput = 2 };

template <class L>
ABOUND_INLINE MaskOf<L> is_box(L center, L lo, L hi) {
  return lo <= center && center <= hi && abs(center) < L(infinity);
}

ABOUND_INLINE bool is_box(const Tape<double>& tape, const Batch<double>& batch, std::size_t box) {
  bool valid = true;
  for (std::size_t j = 0, at = box; j < tape.variables; ++j, at += batch.stride) {
    valid &= is_box(batch.center[at], batch.lo[at], batch.hi[at]);
  }
  return valid;
}

// False if a box is bad, and for batches that are too small to look at by vectors.
template <class L>
ABOUND_INLINE bool are_all_boxes(const Tape<double>& tape, const Batch<double>& batch) {
  if (batch.count < lanes_of<L>) return false;
  MaskOf<L> bad = {};
  for (std::size_t j = 0; j < tape.variables; ++j) {
    for (std::size_t box = 0; box < batch.count; box += lanes_of<L>) {
      const std::size_t at = j * batch.stride + at_most(box, batch.count - lanes_of<L>);
      const auto load = [at](const double* numbers) { return LaneAccess<L>::load(numbers + at); };
      bad = bad || !is_box(load(batch.center), load(batch.lo), load(batch.hi));
    }
  }
  return !any(bad);
}

ABOUND_INLINE bool are_finite(const double* numbers, std::size_t count) {
  bool finite = true;
  for (std::size_t i = 0; i < count; ++i) finite &= abs(numbers[i]) < infinity;
  return finite;
}

ABOUND_INLINE void give_up(const Tape<double>& tape, const Batch<double>& batch, std::size_t box) {
#pragma clang loop vectorize(disable) unroll(disable)
  for (std::size_t j = 0, at = box; j < tape.results; ++j, at += batch.stride) {
    batch.result_lo[at] = -infinity;
    batch.result_hi[at] = infinity;
  }
}

template <class L>
ABOUND_INLINE bool are_all_defined(const Batch<double>& batch) {
  MaskOf<L> doubtful = {};
  for (std::size_t box = 0; box < batch.count; box += lanes_of<L>) {
    const double* faults = batch.fault_hi + at_most(box, batch.count - lanes_of<L>);
    doubtful = doubtful || !(LaneAccess<L>::load(faults) <= L(0.0));
  }
  return !any(doubtful);
}

// Bad boxes run like the others, which takes bounded time, and then lose their results. Without a
// workspace nothing runs, and the whole line is still a true bound.
template <class L>
ABOUND_INLINE void run_part(const Tape<double>& tape, const Batch<double>& part, bool given_valid,
                            void* workspace, std::uint8_t* status) {
  const bool runs = given_valid && workspace;
  if (runs) tape.run(part, workspace);
  const bool all_fine = runs && are_all_boxes<L>(tape, part);
  if (all_fine && are_all_defined<L>(part)) {
    __builtin_memset(status, Ok, part.count);
    return;
  }
  for (std::size_t box = 0; box < part.count; ++box) {
    const bool valid = all_fine || (given_valid && is_box(tape, part, box));
    if (valid && runs) {
      status[box] = part.fault_hi[box] <= 0 ? Ok : MaybeUndefined;
    } else {
      give_up(tape, part, box);
      status[box] = valid ? MaybeUndefined : BadInput;
    }
  }
}

template <class L>
ABOUND_INLINE void run_kernel(const Tape<double>& tape, std::size_t count, const double* center,
                              const double* lo, const double* hi, const double* given,
                              double* coeff_lo, double* coeff_hi, std::uint8_t* status) {
  constexpr std::size_t vector_bytes = sizeof(Interval<L>);
  constexpr std::size_t part_size = 256;
  if (count == 0) return;

  alignas(workspace_alignment) Interval<L> on_stack[(std::size_t{32} << 10) / vector_bytes];
  const std::size_t bytes = tape.vectors_needed(count) * vector_bytes;
  void* workspace = on_stack;
  char* on_heap = nullptr;
  if (bytes > sizeof on_stack) {
    on_heap = static_cast<char*>(__builtin_malloc(bytes + workspace_alignment));
    workspace = on_heap ? __builtin_align_up(on_heap, workspace_alignment) : nullptr;
  }

  const cpu::FloatState callers = cpu::exchange_float_state(cpu::round_upward);
  const bool given_valid = are_finite(given, tape.given);
  double fault_lo[part_size];
  double fault_hi[part_size];
  for (std::size_t at = 0; at < count; at += part_size) {
    const Batch<double> part = {at_most(count - at, part_size),
                                count,
                                center + at,
                                lo + at,
                                hi + at,
                                given,
                                given,
                                coeff_lo + at,
                                coeff_hi + at,
                                fault_lo,
                                fault_hi};
    run_part<L>(tape, part, given_valid, workspace, status + at);
  }
  cpu::exchange_float_state(callers);
  if (on_heap) __builtin_free(on_heap);
}

}  // namespace abound::runtime::execute
