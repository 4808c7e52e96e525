// The logistic function 1 / (1 + exp(-x)). The by-products are u = sigmoid(x) and v = 1 - u.
#pragma once

#include "runtime/enclosure/series.h"
#include "runtime/enclosure/turning_table.h"
#include "runtime/functions/exp.h"

namespace abound::runtime::functions {

struct Sigmoid : Tabulated<Sigmoid> {
  static constexpr Sign sign = Sign::Positive;

  // D_(n+1) is a polynomial of degree n + 2 in the sigmoid, with roots at 0 and 1.
  static constexpr int most_turns(int n) { return n; }

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return from_decay(x, exp_at(-abs(x)));
  }

  // `decay` is exp(-|x|).
  template <class L>
  ABOUND_INLINE static Sample<L> from_decay(const L& x, const Interval<L>& decay) {
    Interval<L> small = fraction(decay);
    Interval<L> large = exactly<L>(1.0) - small;
    Interval<L> value = select(x < L(0.0), small, large);
    return {value, value, select(x < L(0.0), large, small)};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Interval<L> slope = times_nonnegative(s.u, s.v);
    slope.hi = min(slope.hi, L(0.25));
    riccati_series<-1>(slope, s.v - s.u, n, d);
  }

  template <class S>
  static S exact(const S& y) {
    return (Exp::exact(-y) + 1).power(-1);
  }
};

}  // namespace abound::runtime::functions
