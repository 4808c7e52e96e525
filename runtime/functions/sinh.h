// The hyperbolic sine. The by-product u is cosh.
#pragma once

#include "runtime/enclosure/series.h"
#include "runtime/functions/exp.h"

namespace abound::runtime::functions {

struct Sinh : Smooth {
  // With m = e^|x| - 1, sinh |x| = (m + m / (1 + m)) / 2 and cosh x = 1 + m (m / (1 + m)) / 2.
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    Interval<L> m = expm1_at(abs(x));
    Interval<L> share = fraction(m);
    Interval<L> sine = divided(m + share, 2);
    Interval<L> cosine = exactly<L>(1.0) + times_nonnegative(m, divided(share, 2));
    if constexpr (is_lanes<L>) {
      // Here m overflows before they do. Both are within 1 of e^|x| / 2.
      if (auto large = abs(x) > L(709.0); any(large)) {
        Interval<L> root = exp_over(Interval<L>::point(abs(x) * L(0.5)));
        Interval<L> both = times_nonnegative(root, divided(root, 2)) + Interval<L>{1.0, 1.0};
        sine = select(large, both, sine);
        cosine = select(large, both, cosine);
      }
    }
    return {negated_if<L>(x < L(0.0), sine), cosine};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    linear_series<1>(s.u, n, d);
  }

  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    if (n % 2 == 0) return {};
    return Turns<L>::trough(straddles_zero(span(lo, hi)), inverse_factorial<L>(n));
  }

  template <class L>
  ABOUND_INLINE static void complete(Sample<L>& s, const Sample<L>& /*lo*/,
                                     const Sample<L>& /*hi*/) {
    s.u.neg_lo = select(contains_zero(s.y), L(-1.0), s.u.neg_lo);
  }

  template <class S>
  static S exact(const S& y) {
    return (Exp::exact(y) - Exp::exact(-y)) / 2;
  }
};

}  // namespace abound::runtime::functions
