// Euler's gamma function.
#pragma once

#include "runtime/enclosure/gamma_shape.h"

namespace abound::runtime::functions {

struct Gamma : GammaShape {
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {gamma_at(x)};
  }

  // From F' = F (log |F|)'.
  template <class L>
  [[gnu::noinline]] static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Coefficients<L> slopes(n);
    log_gamma_slopes<L>(s.y, n, slopes);
    for (int j = 1; j <= n; ++j) {
      Interval<L> sum = slopes[j] * d[0];
      for (int i = j - 1; i > 0; --i) sum = sum + slopes[i] * d[j - i];
      d[j] = divided(sum, j);
    }
  }

  // On each branch, F is the integral over t > 0 of t^(y - 1) w(t), where w is e^-t less the first
  // terms of its series (Cauchy and Saalschütz), and has one sign. Each derivative adds a factor
  // log t. So for |F| the even orders are convex, and the odd ones rise.
  template <class L>
  [[gnu::noinline]] static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    Interval<L> segment = span(lo, hi);
    auto pole = crosses_gamma_pole(segment);
    Turns<L> found = Turns<L>::singularity(pole, Interval<L>::whole());
    if (n == 0) return either(found, extremes(select(pole, exactly<L>(1.0), segment)));
    if (n % 2 != 0) return found;
    KnownFunction<Gamma, L> f = {};
    return either(found, convex_turns(f.erased(), n, lo, hi, !pole, is_negative(segment)));
  }

  // The sample at a pole holds the limits from both sides, of which a segment may have just one.
  template <class L>
  [[gnu::noinline]] static void complete(Sample<L>& s, const Sample<L>& lo, const Sample<L>& hi) {
    Interval<L> segment = span(lo, hi);
    auto starts = is_gamma_pole(segment.lo());
    auto ends = is_gamma_pole(segment.hi);
    auto one_side = (starts || ends) && segment.lo() < segment.hi && !crosses_gamma_pole(segment);
    if (!any(one_side)) return;
    Interval<L> limit = negated_if<L>(is_negative(segment), beyond_all<L>());
    Interval<L> at_ends = hull(select(starts, limit, lo.value), select(ends, limit, hi.value));
    s.value = select(one_side, hull(at_ends, extremes(segment).values), s.value);
  }

  template <class S>
  static S exact(const S& y) {
    if (is_exact_pole(y)) return y.singular();
    constexpr int longest_factorial = 500;
    auto value = y.symbol(Elementary::Gamma);
    if (const auto at = y.at().rational(); at && at->is_integer() && *at <= longest_factorial) {
      value = 1;
      for (int i = 2; *at > i; ++i) value = value * i;
    }
    return y.symbolic(Elementary::Gamma, value);
  }

 private:
  // The next two take a segment of one branch.

  template <class L>
  ABOUND_INLINE static MaskOf<L> is_negative(const Interval<L>& segment) {
    return segment.lo() < L(0.0) && is_odd(floor_of(segment.lo()));
  }

  template <class L>
  [[gnu::noinline]] static Turns<L> extremes(const Interval<L>& segment) {
    Turns<L> found = log_troughs(segment);
    if (!any(found.some)) return {};
    found = Turns<L>::trough(found.some, exp_at(found.values.lo()));
    found.values = negated_if<L>(is_negative(segment), found.values);
    return found;
  }
};

}  // namespace abound::runtime::functions
