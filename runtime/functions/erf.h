// The error function.
#pragma once

#include "runtime/enclosure/series.h"
#include "runtime/enclosure/turning_table.h"
#include "runtime/functions/exp.h"

namespace abound::runtime::functions {

struct Erf : Tabulated<Erf> {
  // D_(n+1) is a polynomial of degree n times exp(-y^2).
  static constexpr int most_turns(int n) { return n; }

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {erf_at(x)};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Interval<L> y = tamed(s.y, 64.0);
    Interval<L> slope = times_nonnegative(exp_over(-square(y)), times(inverse_root_pi<L>(), 2));
    gaussian_series(y, slope, 2, n, d);
  }

  // gamma(1/2) is the root of pi.
  template <class S>
  static S exact(const S& y) {
    const S root_pi = (S(1) / 2).symbol(Elementary::Gamma);
    return y.primitive(Elementary::Erf, 0,
                       [&](const S& t) { return 2 * Exp::exact(-t * t) / root_pi; });
  }
};

}  // namespace abound::runtime::functions
