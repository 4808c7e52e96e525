// Runs any tape one box at a time, with a tensor's elements across the lanes.
#pragma once

#include "runtime/arrays/parallel.h"
#include "runtime/execute/steps.h"

namespace abound::runtime::execute {

// A chunk of the values of one stage.
template <class L>
struct ElementFrame {
  using Real = RealOf<L>;

  Interval<L>* spaces[3];
  std::size_t first;  // Vector.
  std::size_t vectors;
  std::size_t size;
  std::size_t box;
  std::size_t stride;

  ABOUND_INLINE std::size_t count() const { return vectors; }
  ABOUND_INLINE Interval<L>* splat_at(Place value) const {
    return spaces[static_cast<int>(space_of(value))] + index_of(value);
  }
  ABOUND_INLINE Interval<L>* at(Place value) const {
    return space_of(value) == Space::Local ? spaces[0] + value * vectors : splat_at(value) + first;
  }
  ABOUND_INLINE std::size_t element(std::size_t v) const { return (first + v) * lanes_of<L>; }
  ABOUND_INLINE L load(const Real* numbers, std::size_t v) const {
    return load_elements<L>(numbers + box, stride, element(v), size);
  }
  ABOUND_INLINE L load_given(const Real* numbers, std::size_t v) const {
    return load_elements<L>(numbers, 1, element(v), size);
  }
  ABOUND_INLINE void store(Real* numbers, std::size_t pitch, std::size_t v, const L& x) const {
    store_elements<L>(numbers + box, pitch, element(v), size, x);
  }
};

template <class L>
struct StageRun {
  // A task takes ten microseconds or more, and has its slots on the stack of its thread.
  static constexpr std::size_t steps_in_task = 1 << 12;
  static constexpr std::size_t steps_between_polls = 1 << 10;
  static constexpr std::size_t task_slots = (std::size_t{256} << 10) / sizeof(Interval<L>);

  const Tape<RealOf<L>>& tape;
  const Stage& stage;
  const Batch<RealOf<L>>& batch;
  ElementFrame<L> whole;

  void run(std::size_t begin, std::size_t end, Interval<L>* slots) const {
    ElementFrame<L> frame = whole;
    frame.spaces[0] = slots;
    std::size_t unreported = 0;
    for (frame.first = begin; frame.first < end; frame.first += stage.chunk) {
      frame.vectors = at_most(end - frame.first, stage.chunk);
      if ((unreported += frame.vectors * stage.steps) >= steps_between_polls) {
        if (gives_up(tape.threads, unreported * lanes_of<L>)) return;
        unreported = 0;
      }
      run_steps<L>(tape, stage, batch, frame);
    }
  }

  std::size_t task_vectors() const {
    return (steps_in_task / stage.steps / stage.chunk + 1) * stage.chunk;
  }
  static void run_task(void* context, std::int64_t index) {
    RoundUpward rounding;
    const auto& self = *static_cast<const StageRun*>(context);
    Interval<L> slots[task_slots];
    const std::size_t begin = index * self.task_vectors();
    self.run(begin, at_most(begin + self.task_vectors(), self.whole.vectors), slots);
  }

  void run() {
    const bool large = whole.vectors * stage.steps >= 8 * steps_in_task;
    if (large && tape.threads && std::size_t{stage.slots} * stage.chunk <= task_slots) {
      tape.threads->run((whole.vectors + task_vectors() - 1) / task_vectors(), run_task, this);
    } else {
      run(0, whole.vectors, whole.spaces[0]);
    }
  }
};

template <class L>
void run_across_elements(const Tape<RealOf<L>>& tape, const Batch<RealOf<L>>& batch,
                         void* workspace) {
  auto* shared = static_cast<Interval<L>*>(workspace);
  Interval<L>* scratch = shared + tape.shared;
  // No step writes to a resident.
  auto* residents = const_cast<Interval<L>*>(static_cast<const Interval<L>*>(tape.residents));
  for (std::size_t box = 0; box < batch.count; ++box) {
    for (const Stage* stage = tape.stages; stage != tape.stages + tape.stage_count; ++stage) {
      const ElementFrame<L> whole = {{scratch, shared, residents},
                                     0,
                                     vectors_for<L>(stage->size),
                                     stage->size,
                                     box,
                                     batch.stride};
      if (gives_up(tape.threads, stage->size + stage->steps)) return;
      const Step& step = tape.steps[stage->first];
      if (step.op == Op::Array) {
        tape.arrays[step.detail](tape.tasks[step.in[2]], whole.at(step.in[0]), whole.at(step.in[1]),
                                 whole.at(step.out), scratch, tape.threads);
      } else {
        StageRun<L>{tape, *stage, batch, whole}.run();
      }
    }
  }
}

template <class L>
void call_once(FunctionCall function, const Interval<RealOf<L>>* operands, int degree, int count,
               Interval<RealOf<L>>* results) {
  const Interval<L> in[] = {splat<L>(operands[0]), splat<L>(operands[1]), splat<L>(operands[2])};
  Interval<L> out[max_results];
  function(&in[0], &in[1], &in[2], degree, out);
  for (int j = 0; j < count; ++j) {
    results[j] = {LaneAccess<L>::get(out[j].neg_lo, 0), LaneAccess<L>::get(out[j].hi, 0)};
  }
}

}  // namespace abound::runtime::execute
