// The hyperbolic cosine. The by-product u is sinh.
#pragma once

#include "runtime/functions/sinh.h"

namespace abound::runtime::functions {

struct Cosh : Smooth {
  static constexpr Sign sign = Sign::Positive;
  static constexpr bool even_curvature = true;

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    Sample<L> sine = sample<Sinh>(x, {});
    return {sine.u, sine.value};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    linear_series<1>(s.u, n, d);
  }

  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    if (n % 2 != 0) return {};
    return Turns<L>::trough(straddles_zero(span(lo, hi)), inverse_factorial<L>(n));
  }

  template <class S>
  static S exact(const S& y) {
    return (Exp::exact(y) + Exp::exact(-y)) / 2;
  }
};

}  // namespace abound::runtime::functions
