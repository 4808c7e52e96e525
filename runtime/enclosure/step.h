// Functions that are constant between jumps.
#pragma once

#include "runtime/enclosure/arithmetic.h"

namespace abound::runtime::functions {

// The base of a step function that never falls. It must add
//
//   L at(const L& x)
//       F(x), exactly, or its limit at infinity.
//   MaskOf<L> holds_jump(const Interval<L>& y)
//       Whether a jump is in y or at one of its ends.
struct Stepped {
  static constexpr const char* requirement = "";
  static constexpr Sign sign = Sign::Unknown;
  static constexpr bool has_exponent = false;
};

template <class F, class L>
ABOUND_INLINE Interval<L> step_image(const Interval<L>& range) {
  return Interval<L>::between(F::at(range.lo()), F::at(range.hi));
}

// A range that only touches a jump has no derivatives either, even if F is constant on it. A search
// for a minimum would otherwise take a slope to hold up to the neighbouring box, as at a kink.
template <class F, class L>
ABOUND_INLINE void step_derivatives(const Interval<L> range, int n, Interval<L>* results) {
  results[0] = step_image<F>(range);
  Interval<L> higher = select(F::holds_jump(range), Interval<L>::whole(), exactly<L>(0.0));
  for (int j = 1; j <= n; ++j) results[j] = higher;
}

// The image, as a constant. That is the Taylor form if the center is on the range's one step.
template <class F, class L>
ABOUND_INLINE void enclose_step(const Interval<L> center, const Interval<L> range, int k,
                                Interval<L>* results) {
  Interval<L> levels = step_image<F>(hull(center, range));
  results[0] = results[k + 1] = step_image<F>(range);
  for (int j = 1; j <= k; ++j) results[j] = exactly<L>(0.0);
  results[k + 2] = select(levels.lo() == levels.hi, exactly<L>(0.0), exactly<L>(-1.0));
}

}  // namespace abound::runtime::functions
