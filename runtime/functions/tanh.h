// The hyperbolic tangent, 2 sigmoid(2 x) - 1. The by-product u is 1 - tanh^2.
#pragma once

#include "runtime/functions/cosh.h"
#include "runtime/functions/sigmoid.h"

namespace abound::runtime::functions {

struct Tanh : Smooth {
  // With m = (e^(2 |x|) - 1) / 2, tanh |x| = m / (1 + m), and 1 minus that is 1 / (1 + m).
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    Interval<L> twice = times(Interval<L>::point(abs(x)), 2);
    Interval<L> m = expm1_at(twice.hi);
    // Doubling a double is exact, or overflows where expm1 has long done so.
    if constexpr (!is_lanes<L>) {
      if (twice.lo() < twice.hi) m.neg_lo = expm1_at(twice.lo()).neg_lo;
    }
    m = divided(m, 2);
    Interval<L> size = fraction(m);
    Interval<L> slope = times_nonnegative(reciprocal(exactly<L>(1.0) + m), exactly<L>(1.0) + size);
    return {negated_if<L>(x < L(0.0), size), {slope.neg_lo, min(slope.hi, L(1.0))}};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    riccati_series<-1>(s.u, -(s.value + s.value), n, d);
  }

  static constexpr int known_order = Sigmoid::known_order;
  // For n >= 1, D_n(y) is 2^(n + 1) times the sigmoid's D_n(2 y).
  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    if (n == 0) return {};
    Turns<L> found = Sigmoid::turns_in(n, times(span(lo, hi), 2));
    found.values = scale_up(found.values, L(static_cast<double>(std::int64_t{2} << n)));
    return found;
  }

  template <class L>
  ABOUND_INLINE static void complete(Sample<L>& s, const Sample<L>& /*lo*/,
                                     const Sample<L>& /*hi*/) {
    s.u.hi = select(contains_zero(s.y), L(1.0), s.u.hi);
  }

  template <class S>
  static S exact(const S& y) {
    return Sinh::exact(y) / Cosh::exact(y);
  }
};

}  // namespace abound::runtime::functions
