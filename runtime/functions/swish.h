// x sigmoid(x). The by-products are the sigmoid's.
#pragma once

#include "runtime/functions/sigmoid.h"

namespace abound::runtime::functions {

struct Swish : Tabulated<Swish> {
  static constexpr bool even_curvature = true;
  static constexpr double slope_at_zero = 0.5;

  // With G the sigmoid's n-th derivative, D_(n+1) is 0 where y + (n + 1) G / G' is. log |G| is
  // concave between G's zeros, being a sum of y, log |e^y - root| and -log(1 + e^y) terms. So that
  // expression rises on each of the n + 1 intervals between the zeros of G'.
  static constexpr int most_turns(int n) { return n + 1; }

  // max(x, 0) - |x| sigmoid(-|x|).
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    Sample<L> s = sample<Sigmoid>(x, {});
    s.value = proper(Interval<L>::point(max(x, L(0.0)))) -
              tamed(Interval<L>::point(abs(x)), far) * select(x < L(0.0), s.u, s.v);
    return s;
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    d[0] = s.u;
    Sigmoid::series(s, n, d);
    multiply_series_by_argument(tamed(s.y, far), s.value, n, d);
  }

  // The table knows the minimum only as well as a double can.
  template <class L>
  ABOUND_INLINE static void complete(Sample<L>& s, const Sample<L>& /*lo*/,
                                     const Sample<L>& /*hi*/) {
    if constexpr (!is_lanes<L>) s.value = intersect(s.value, s.y * s.u);
  }

  template <class S>
  static S exact(const S& y) {
    return y * Sigmoid::exact(y);
  }

 private:
  static constexpr double far = 2048;
};

}  // namespace abound::runtime::functions
