// Runs a tape of scalars with one box in each lane.
#pragma once

#include "runtime/execute/steps.h"

namespace abound::runtime::execute {

// A block of boxes. A batch's last vector steps back to end with its last box, so it repeats some
// boxes of the vector before, with the same results. `single` blocks have one vector.
template <class L, bool single>
struct BoxFrame {
  Interval<L>* slots;
  std::size_t vectors;
  std::size_t first_box;
  std::size_t last_start;

  ABOUND_INLINE std::size_t count() const { return single ? 1 : vectors; }
  ABOUND_INLINE Interval<L>* at(Place slot) const { return slots + slot * count(); }
  ABOUND_INLINE Interval<L>* splat_at(Place slot) const { return at(slot); }
  ABOUND_INLINE std::size_t box(std::size_t v) const {
    return at_most(first_box + v * lanes_of<L>, last_start);
  }
  ABOUND_INLINE L load(const double* numbers, std::size_t v) const {
    return LaneAccess<L>::load(numbers + box(v));
  }
  ABOUND_INLINE L load_given(const double* numbers, std::size_t) const { return L(*numbers); }
  ABOUND_INLINE void store(double* numbers, std::size_t, std::size_t v, L x) const {
    LaneAccess<L>::store(numbers + box(v), x);
  }
};

// For at least as many boxes as lanes.
template <class L>
void run_across_boxes(const Tape<double>& tape, const Batch<double>& batch, void* workspace) {
  auto* slots = static_cast<Interval<L>*>(workspace);
  const std::size_t last_start = batch.count - lanes_of<L>;
  for (std::size_t box = 0; box < batch.count; box += tape.block * lanes_of<L>) {
    const std::size_t vectors = at_most(vectors_for<L>(batch.count - box), tape.block);
    if (vectors == 1) {
      run_steps<L>(tape, *tape.stages, batch, BoxFrame<L, true>{slots, 1, box, last_start});
    } else {
      run_steps<L>(tape, *tape.stages, batch, BoxFrame<L, false>{slots, vectors, box, last_start});
    }
  }
}

// For fewer boxes than lanes. The last box fills the rest of the vector.
template <class L>
void run_padded(const Tape<double>& tape, const Batch<double>& batch, void* workspace) {
  constexpr std::size_t lanes = lanes_of<L>;
  const std::size_t count = batch.count;
  const std::size_t stride = batch.stride;
  const std::size_t variables = tape.variables;
  const std::size_t results = tape.results;
  auto* center = static_cast<double*>(workspace);
  double* lo = center + variables * lanes;
  double* hi = lo + variables * lanes;
  double* result_lo = hi + variables * lanes;
  double* result_hi = result_lo + (results + 1) * lanes;
  double* fault_lo = result_lo + results * lanes;
  double* fault_hi = result_hi + results * lanes;

  const auto pad = [count](double* to, const double* from) {
    LaneAccess<L>::store(to, count == 1 ? L(*from) : load_elements<L>(from, 1, 0, count));
  };
  for (std::size_t j = 0; j < variables; ++j) {
    pad(center + j * lanes, batch.center + j * stride);
    pad(lo + j * lanes, batch.lo + j * stride);
    pad(hi + j * lanes, batch.hi + j * stride);
  }
  tape.run_many(tape,
                {lanes, lanes, center, lo, hi, batch.given_lo, batch.given_hi, result_lo, result_hi,
                 fault_lo, fault_hi},
                static_cast<Interval<L>*>(workspace) + padding_vectors(variables, results));
  for (std::size_t i = 0; i < count; ++i) {
    double* to_lo = batch.result_lo + i;
    double* to_hi = batch.result_hi + i;
#pragma clang loop vectorize(disable) unroll(disable)
    for (std::size_t j = 0; j < results; ++j) {
      to_lo[j * stride] = result_lo[j * lanes + i];
      to_hi[j * stride] = result_hi[j * lanes + i];
    }
    batch.fault_lo[i] = fault_lo[i];
    batch.fault_hi[i] = fault_hi[i];
  }
}

}  // namespace abound::runtime::execute
