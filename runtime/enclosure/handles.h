// Two ways to hand a smooth function to the generic code, with the same members. Only the common
// paths are compiled for each function; the others are compiled once, and call through pointers.
#pragma once

#include "runtime/enclosure/smooth.h"

namespace abound::runtime::functions {

template <class L>
struct AnyFunction {
  using S = Sample<L>;

  const Interval<L>& parameter;
  S (*evaluate)(const L&, const Interval<L>&);
  void (*series)(const S&, int, Interval<L>*);
  Turns<L> (*turns)(int, const S&, const S&);
  void (*complete)(S&, const S&, const S&);
  void (*stretch)(S&, const L&);  // Null if the function has none.
  L (*clearance)(const S&, int);
  int (*last_order)(const S&);
  bool has_turns;
  int known_order;
  bool is_bulky;
  bool even_curvature;
  double slope_at_zero;

  ABOUND_INLINE S at(const L& x) const { return evaluate(x, parameter); }
  ABOUND_INLINE auto stretcher() const { return stretch; }
  ABOUND_INLINE const AnyFunction& erased() const { return *this; }
};

template <class F, class L>
struct KnownFunction : F {
  using Stretch = void (*)(Sample<L>&, const L&);

  static constexpr bool has_turns = &F::template turns<L> != &Smooth::turns<L>;

  Interval<L> parameter;  // A copy, since the results may overlap the operands.

  ABOUND_INLINE Sample<L> at(const L& x) const {
    if constexpr (is_lanes<L> && F::is_slight) return sample_in_place<F>(x, parameter);
    return sample<F>(x, parameter);
  }
  ABOUND_INLINE static constexpr Stretch stretcher() {
    if constexpr (requires { &F::template stretch<L>; }) {
      return &F::template stretch<L>;
    } else {
      return nullptr;
    }
  }
  ABOUND_INLINE AnyFunction<L> erased() const {
    return {parameter,
            &sample<F, L>,
            &F::template series<L>,
            &F::template turns<L>,
            &F::template complete<L>,
            stretcher(),
            &F::template clearance<L>,
            &F::template last_order<L>,
            has_turns,
            F::known_order,
            F::is_bulky,
            F::even_curvature,
            F::slope_at_zero};
  }
};

}  // namespace abound::runtime::functions
