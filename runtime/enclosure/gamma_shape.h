// What gamma and log |gamma| share: their poles, and the troughs between them.
#pragma once

#include "runtime/enclosure/polygamma.h"
#include "runtime/enclosure/ranges.h"

namespace abound::runtime::functions {

struct GammaShape : Smooth {
  static constexpr const char* requirement = "other than 0, -1, -2, ...";
  static constexpr Sign sufficient_sign = Sign::Positive;
  static constexpr bool is_bulky = true;

  template <class L>
  ABOUND_INLINE static Coverage<L> coverage(const Interval<L>& range,
                                            const Interval<L>& /*parameter*/) {
    return {!holds_integer(Interval<L>{range.neg_lo, min(range.hi, L(0.0))}),
            range.lo() == range.hi && is_gamma_pole(range.hi)};
  }

  template <class S>
  static bool is_exact_pole(const S& y) {
    const auto value = y.at().rational();
    return value && value->is_integer() && value->sign() <= 0;
  }

 protected:
  // The local minima of log |gamma|, which is convex on each branch. Left of 0, |gamma(x - 1)| <
  // |gamma(x)|, so no branch there reaches lower than the first one that the segment covers.
  template <class L>
  [[gnu::noinline]] static Turns<L> log_troughs(const Interval<L>& segment) {
    using I = Interval<L>;
    // The one minimum right of 0 is at 1.46163...
    Turns<L> found = log_trough(intersect(segment, I::between(1.4616, 1.4617)));
    if (!any(segment.lo() < L(0.0))) return found;
    L pole = min(ceil_of(segment.lo()), L(0.0));
    I next = I::point(pole) + exactly<L>(1.0);
    found = either(found, log_trough(I{segment.neg_lo, min(segment.hi, pole)}));
    found = either(found, log_trough(I::between(pole, min(segment.hi, min(next.lo(), L(0.0))))));
    // Where pole + 1 is no number of this precision, the second branch cannot be searched.
    auto too_far = !(width(next) <= L(0.0)) && pole < segment.hi;
    return either(found, Turns<L>::trough(too_far, I::whole()));
  }

  // The minimum of D_n, in `lanes` where that is convex, or its maximum where it is `concave`
  // instead. Bisection narrows the part of the segment that interval arithmetic has to cover.
  template <class L>
  [[gnu::noinline]] static Turns<L> convex_turns(const AnyFunction<L>& f, int n, Sample<L> lo,
                                                 Sample<L> hi, MaskOf<L> lanes,
                                                 const MaskOf<L>& concave) {
    constexpr int most_cuts = 16;
    if (any(lanes)) lanes = lanes && slope_of(f, n, lo, concave).lo() < L(0.0);
    if (any(lanes)) lanes = lanes && slope_of(f, n, hi, concave).hi > L(0.0);
    if (!any(lanes)) return {};
    auto open = lanes;
    for (int cut = 0; cut < most_cuts; ++cut) {
      Interval<L> bracket = span(lo, hi);
      open = open && width(bracket) * L(n) > L(0.0625);
      if (!any(open)) break;
      // No minimum lies far to the right, and the segment may be unbounded there.
      bracket.hi = min(bracket.hi, bracket.lo() + L(16.0));
      Sample<L> middle = f.at(midpoint(bracket));
      Interval<L> slope = slope_of(f, n, middle, concave);
      lo = select(open && slope.hi < L(0.0), middle, lo);
      hi = select(open && slope.lo() > L(0.0), middle, hi);
      open = open && !contains_zero(slope);
    }
    Turns<L> rough = untabulated_turns(f, n, lo, hi);
    Turns<L> found = Turns<L>::trough(lanes && rough.some, negated_if<L>(concave, rough.values));
    found.values = negated_if<L>(concave, found.values);
    return found;
  }

 private:
  template <class L>
  [[gnu::noinline]] static Interval<L> slope_of(const AnyFunction<L>& f, int n, const Sample<L>& s,
                                                const MaskOf<L>& negated) {
    Coefficients<L> d(n + 1);
    expand(f, s, n + 1, d + 0);
    return negated_if<L>(negated, d[n + 1]);
  }

  // For a part of a branch that lies left of 2, and may be empty. The second derivative is above
  // 1/2 there, so from any point m of it log |gamma| falls by less than digamma(m)^2. Newton's
  // method only chooses m.
  template <class L>
  [[gnu::noinline]] static Turns<L> log_trough(const Interval<L>& part) {
    using I = Interval<L>;
    constexpr int most_steps = 32;
    I slopes[3];
    auto inside = part.lo() < part.hi;
    if (!any(inside)) return {};
    log_gamma_slopes(I::point(part.lo()), 1, slopes);
    inside = inside && slopes[1].lo() < L(0.0);
    log_gamma_slopes(I::point(part.hi), 1, slopes);
    inside = inside && slopes[1].hi > L(0.0);
    if (!any(inside)) return {};

    L negligible = width(divided(exactly<L>(0.0625), 3));
    L m = midpoint(part);
    for (int step = 0;; ++step) {
      log_gamma_slopes(I::point(m), 2, slopes);
      // It goes at most half way to an end, which may be a pole.
      L next = m - midpoint(slopes[1]) / midpoint(slopes[2]);
      next = min(max(next, midpoint(I{part.neg_lo, m})), midpoint(I{-m, part.hi}));
      auto moves = inside && square(slopes[1]).lo() > negligible && !(next == m);
      if (step == most_steps || !any(moves)) break;
      m = select(moves, next, m);
    }
    return Turns<L>::trough(inside, lgamma_at(m) - square(slopes[1]));
  }
};

}  // namespace abound::runtime::functions
