// x Phi(x), where Phi is the normal distribution function. The by-product u is Phi.
#pragma once

#include "runtime/enclosure/series.h"
#include "runtime/enclosure/turning_table.h"

namespace abound::runtime::functions {

struct Gelu : Tabulated<Gelu> {
  static constexpr bool even_curvature = true;
  static constexpr double slope_at_zero = 0.5;

  // For n >= 1, D_(n+1) is a polynomial of degree n + 1 times exp(-y^2 / 2). So F' falls from 0,
  // rises and then falls to 1, and is 0 once.
  static constexpr int most_turns(int n) { return n + 1; }

  // max(x, 0) - |x| Phi(-|x|). The slope of log erfc at t >= 0 is at least -2 (t + 1).
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    Interval<L> size = tamed(Interval<L>::point(abs(x)), far);
    Interval<L> t = times_nonnegative(size, root_half<L>());
    Interval<L> tail = erfc_at(t.lo());
    L loss = (t.hi + L(1.0)) * (width(t) * L(2.0));
    tail = divided(Interval<L>{tail.neg_lo * max(-(loss - L(1.0)), L(0.0)), tail.hi}, 2);
    return {proper(Interval<L>::point(max(x, L(0.0)))) - size * tail,
            select(x < L(0.0), tail, exactly<L>(1.0) - tail)};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Interval<L> y = tamed(s.y, far);
    Interval<L> density = times_nonnegative(
        exp_over(-divided(square(y), 2)), times_nonnegative(inverse_root_pi<L>(), root_half<L>()));
    d[0] = s.u;
    gaussian_series(y, density, 1, n, d);
    multiply_series_by_argument(y, s.value, n, d);
  }

  // The table knows the minimum only as well as a double can.
  template <class L>
  ABOUND_INLINE static void complete(Sample<L>& s, const Sample<L>& /*lo*/,
                                     const Sample<L>& /*hi*/) {
    if constexpr (!is_lanes<L>) s.value = intersect(s.value, s.y * s.u);
  }

  template <class S>
  static S exact(const S& y) {
    return y.irrational();
  }

 private:
  static constexpr double far = 64;

  template <class L>
  ABOUND_INLINE static Interval<L> root_half() {
    return sqrt_at(L(0.5));
  }
};

}  // namespace abound::runtime::functions
