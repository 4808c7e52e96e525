// Functions that are two lines which meet at 0.
#pragma once

#include "runtime/enclosure/arithmetic.h"

namespace abound::runtime::functions {

// The base of a function with slope 1 above 0. It must add `left_slope`, which is below 1, and
// `over`, which gives the image of an interval.
struct Kinked {
  static constexpr const char* requirement = "";
  static constexpr Sign sign = Sign::NonNegative;
  static constexpr bool has_exponent = false;
};

// A range that only touches the kink gets all subgradients too. If it did not, a search for a
// minimum would find F strictly monotone on both sides, and could discard both.
template <class F, class L>
ABOUND_INLINE void kink_derivatives(const Interval<L> range, int n, Interval<L>* results) {
  results[0] = F::over(range);
  if (n == 0) return;
  results[1] = {select(range.neg_lo < L(0.0), L(-1.0), L(-F::left_slope)),
                select(range.hi < L(0.0), L(F::left_slope), L(1.0))};
  Interval<L> higher = select(contains_zero(range), Interval<L>::whole(), exactly<L>(0.0));
  for (int j = 2; j <= n; ++j) results[j] = higher;
}

// For a range on both sides of the kink. With the center at a distance g from it, and y at a depth
// t on its other side, F(y) exceeds the center's line by jump * t, and |y - y0| = g + t.
// So |r| = jump * t / (g + t)^k, which falls with g, and is greatest at t = g / (k - 1).
template <class L>
[[gnu::noinline]] void enclose_across_kink(double left_slope, const Interval<L>& center,
                                           const Interval<L>& range, const MaskOf<L>& lanes, int k,
                                           Interval<L>* results) {
  using I = Interval<L>;
  L jump = L(1 - left_slope);
  auto right = center.neg_lo < L(0.0);
  I gap = I::point(mignitude(center));
  I depth = I::point(select(right, range.neg_lo, range.hi));
  L share = min(depth.hi / (gap + depth).lo(), L(1.0));
  I bend = {L(0.0), jump * share};
  I line = I::point(select(right, L(1.0), L(left_slope)));
  I secants = line + negated_if<L>(right, bend);
  if (k == 1) {
    results[1] = select(lanes, secants, results[1]);
    results[3] = select(lanes, exactly<L>(0.0), results[3]);
    return;
  }

  I worst = min(depth, divided(gap, k - 1));
  I inverse = reciprocal(gap + worst);
  L curve = worst.hi * power(inverse, k).hi;
  // The Taylor form is kept until it is 32 times as wide as the secants' at the far end. At k = 2
  // that is down to a gap of 1/128 of the reach.
  L reach = magnitude(range - center);
  reach = select(reach < L(infinity), reach, gap.hi + L(1.0));
  auto taylor = gap.hi > L(0.0) && curve * power(I::point(reach), k - 1).hi <= share * L(32.0);
  I top = {L(0.0), jump * curve};
  if (k % 2 != 0) top = negated_if<L>(right, top);
  results[1] = select(lanes, select(taylor, line, secants), results[1]);
  results[k] = select(lanes && taylor, top, results[k]);
  results[k + 2] = select(lanes, select(taylor, exactly<L>(0.0), exactly<L>(-1.0)), results[k + 2]);
}

// On one side of the kink F is a line, and that line is exact about any center.
template <class F, class L>
ABOUND_INLINE void enclose_kink(const Interval<L> center, const Interval<L> range, int k,
                                Interval<L>* results) {
  auto right = range.neg_lo <= L(0.0);
  auto across = straddles_zero(range);
  auto stray = (right && center.neg_lo > L(0.0)) || (!right && !across && center.hi > L(0.0));
  results[0] = F::over(center);
  results[1] = select(right, exactly<L>(1.0), exactly<L>(F::left_slope));
  for (int j = 2; j <= k; ++j) results[j] = exactly<L>(0.0);
  results[k + 1] = F::over(range);
  results[k + 2] = select(stray, exactly<L>(-1.0), exactly<L>(0.0));
  if (any(stray)) results[0] = select(stray, results[1] * center, results[0]);
  if (any(across)) enclose_across_kink<L>(F::left_slope, center, range, across, k, results);
}

}  // namespace abound::runtime::functions
