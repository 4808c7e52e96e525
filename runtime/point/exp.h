// The point functions of exp and expm1.
#pragma once

#include "runtime/point/coefficients.h"

namespace abound::runtime {
namespace point {

// ln 2 to within 2^-102. The head has 42 bits, so its product with an exponent is exact.
inline constexpr double ln2_head = 0x1.62e42fefa38p-1;
inline constexpr double ln2_low = 0x1.ef35793c7673p-45;
// k * ln2_low is off by less than |k| (2^-96 + 2^-102). This is over 1.42 times as much.
inline constexpr double ln2_slack = 0x1p-95;

// The number k ln 2 + head + low, give or take slack / 1.42, where |head + low| <= 0.3467.
template <int N>
struct ExpArgument {
  // 2^k as a product of two doubles, so that a result overflows or underflows in one rounding.
  Lanes<N> first_scale;
  Lanes<N> second_scale;
  Lanes<N> head;
  Lanes<N> low;
  Lanes<N> slack;
};

// Takes from x the multiple of ln 2 that is nearest to `about`, for |about| < 1400.
// With about = x the head is exact: it is below 1/2 and, unless k = 0, a multiple of 2^-54.
template <int N>
ABOUND_INLINE ExpArgument<N> reduce_by_ln2(Lanes<N> x, Lanes<N> about) {
  using L = Lanes<N>;
  constexpr double shift = integer_shift + 2 * exponent_bias;
  L shifted = mul_add(about, L(0x1.71547652b82fep0), L(-0.5)) + L(shift);
  L k = shifted - L(shift);
  Words<N> half = to_words(shifted) >> 1;
  return {power_of_two<N>(half), power_of_two<N>(to_words(shifted) - half),
          mul_add(k, L(-ln2_head), x), k * L(-ln2_low), abs(k) * L(ln2_slack)};
}

// e^r - 1 - head for the reduced argument r, as low + r^2 q(r). Errors, in units of r^2:
//   1.2 u    from rounding r, as the slope of r^2 q(r) is e^r - 1, at most 1.196 |r|;
//   0.57 u   from rounding r^2, as q <= 0.564;
//   and q's own. An error in `low` counts 1 + 0.415 times.
// If r^2 underflows and the slack is 0, then r is exact. The underflow costs 0.51 * 2^-1074, and
// q's error is less than 0.49 of a bound that is at least 2^-1074.
template <int N>
ABOUND_INLINE Interval<Lanes<N>> exp_tail(const ExpArgument<N>& x) {
  using L = Lanes<N>;
  constexpr double relative_error = 1.77 * u + exp_polynomial.error;
  static_assert(exp_polynomial.error < 0.49 * relative_error);
  L r = x.head + x.low;
  L square = r * r;
  return mul_add_within(square, exp_polynomial(r), x.low,
                        mul_add(square, L(relative_error), x.slack));
}

template <int N>
ABOUND_INLINE Interval<Lanes<N>> exp_of(const ExpArgument<N>& x) {
  Interval<Lanes<N>> excess = plus(x.head, exp_tail(x));
  return {mul_add(excess.neg_lo, x.first_scale, -x.first_scale) * x.second_scale,
          mul_add(excess.hi, x.first_scale, x.first_scale) * x.second_scale};
}

}  // namespace point

// The results at the clamps, [0, 2^-1074] and [largest, inf], hold beyond them too.
template <int N>
inline Interval<Lanes<N>> exp_at(Lanes<N> x) {
  using L = Lanes<N>;
  x = min(max(x, L(-746.0)), L(710.0));
  return point::exp_of(point::reduce_by_ln2(x, x));
}

// (2^k - 1) + 2^k head + 2^k tail, in an order that is exact where it cancels. The lower end is -1
// at the lower clamp, so that result holds beyond it.
template <int N>
inline Interval<Lanes<N>> expm1_at(Lanes<N> x) {
  using L = Lanes<N>;
  using I = Interval<L>;
  x = min(max(x, L(-40.0)), L(710.0));
  point::ExpArgument<N> reduced = point::reduce_by_ln2(x, x);
  L scale = reduced.first_scale;
  I sum = I::point(scale) - I::point(L(1.0) / reduced.second_scale);
  sum = point::plus(scale * reduced.head, sum) + scale_up(point::exp_tail(reduced), scale);
  sum = scale_up(sum, reduced.second_scale);
  return intersect(sum, I::between(max(x, L(-1.0)), select(x < L(0.0), L(0.0), sum.hi)));
}

}  // namespace abound::runtime
