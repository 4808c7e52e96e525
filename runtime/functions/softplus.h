// log(1 + exp(x)), whose derivative is the sigmoid. The by-products are the sigmoid's.
#pragma once

#include "runtime/functions/log.h"
#include "runtime/functions/sigmoid.h"

namespace abound::runtime::functions {

struct Softplus : Smooth {
  static constexpr Sign sign = Sign::Positive;
  static constexpr bool even_curvature = true;
  static constexpr double slope_at_zero = 0.5;

  // max(x, 0) + log1p(exp(-|x|)). Above 0 the slope of log1p is at most 1.
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    Interval<L> decay = exp_at(-abs(x));
    Interval<L> excess = log1p_at(decay.hi);
    excess.neg_lo = min(excess.neg_lo + width(decay), L(0.0));
    Sample<L> s = Sigmoid::from_decay(x, decay);
    s.value = proper(Interval<L>::point(max(x, L(0.0)))) + excess;
    return s;
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    d[1] = s.u;
    if (n > 1) Sigmoid::series(s, n - 1, d + 1);
    for (int j = 2; j <= n; ++j) d[j] = divided(d[j], j);
  }

  static constexpr int known_order = Sigmoid::known_order + 1;
  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    if (n < 2) return {};
    Turns<L> found = Sigmoid::turns(n - 1, lo, hi);
    found.values = divided(found.values, n);
    return found;
  }

  template <class S>
  static S exact(const S& y) {
    return Log::exact(Exp::exact(y) + 1);
  }
};

}  // namespace abound::runtime::functions
