// log |gamma(x)|.
#pragma once

#include "runtime/enclosure/gamma_shape.h"

namespace abound::runtime::functions {

struct Lgamma : GammaShape {
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {lgamma_at(x)};
  }

  template <class L>
  [[gnu::noinline]] static void series(const Sample<L>& s, int n, Interval<L>* d) {
    log_gamma_slopes(s.y, n, d);
    for (int j = 2; j <= n; ++j) d[j] = divided(d[j], j);
  }

  // For j >= 2, D_j is a sum of powers (-y - i)^-j. So on each branch the odd orders rise and the
  // even ones are convex, and right of 0 those fall.
  template <class L>
  [[gnu::noinline]] static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    Interval<L> segment = span(lo, hi);
    auto pole = crosses_gamma_pole(segment);
    if (n == 0) return either(Turns<L>::singularity(pole, beyond_all<L>()), log_troughs(segment));
    Turns<L> found = Turns<L>::singularity(pole, Interval<L>::whole());
    if (n % 2 != 0) return found;
    KnownFunction<Lgamma, L> f = {};
    auto left = !pole && segment.lo() < L(0.0);
    return either(found, convex_turns(f.erased(), n, lo, hi, left, MaskOf<L>{}));
  }

  template <class S>
  static S exact(const S& y) {
    if (is_exact_pole(y)) return y.singular();
    const auto at = y.at().rational();
    return y.symbolic(Elementary::Lgamma, at == 1 || at == 2 ? 0 : y.symbol(Elementary::Lgamma));
  }
};

}  // namespace abound::runtime::functions
