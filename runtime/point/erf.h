// The point functions of erf and erfc.
#pragma once

#include "runtime/point/exp.h"

namespace abound::runtime {
namespace point {

// erf(x) - x = x P(x^2) for |x| <= 1/2. Rounding x^2 moves P by at most 0.25 * 0.377 u.
template <class L>
ABOUND_INLINE Interval<L> erf_tail(L x) {
  constexpr double relative_error = 0.1 * u + erf_polynomial.error;
  return mul_add_within(x, erf_polynomial(x * x), L(0.0), abs(x) * L(relative_error));
}

inline constexpr double erfc_piece_error = [] {
  double worst = 0;
  for (const ErfcPiece& piece : erfc_pieces) {
    if (piece.rest.error > worst) worst = piece.rest.error;
  }
  return worst;
}();

// erfc(max(x, 1/2)). The result at the upper clamp, [0, 2^-1074], holds beyond it too.
//
// On each quarter of an octave, with center c, log erfc(x) = -x^2 + value + slope (x - c) +
// rest(x - c), and |rest| < 2^-7. That is evaluated as head + low and handed to exp. `coarse`,
// value and slope are multiples of 2^-21, so the head is an exact multiple of 2^-42, and stays one
// when multiples of ln2_head are taken from it. `low` has the error of `rest`, two roundings below
// 2^-59, and three below 2^-66.
template <int N>
[[gnu::noinline]] Interval<Lanes<N>> erfc_from_half(Lanes<N> x) {
  using L = Lanes<N>;
  constexpr double slack = 1.42 * (erfc_piece_error + 0x1.1p-58);
  constexpr double grid_shift = integer_shift * 0x1p-21;
  x = min(max(x, L(0.5)), L(27.5));
  Words<N> quarter = to_words(x) >> 50;
  Words<N> index = quarter - (to_words(L(0.5)) >> 50);
  L center = from_words<N>((2 * quarter + 1) << 49);

  L value(0.0);
  L slope(0.0);
  Polynomial<13, L> rest = {};
#pragma unroll
  for (int lane = 0; lane < N; ++lane) {
    const ErfcPiece& piece = erfc_pieces[index[lane]];
    value.v[lane] = piece.value;
    slope.v[lane] = piece.slope;
#pragma unroll
    for (int i = 0; i < 13; ++i) rest.coefficients[i].v[lane] = piece.rest.coefficients[i];
  }

  L coarse = (x + L(grid_shift)) - L(grid_shift);
  L head = mul_add(-coarse, coarse, mul_add(slope, coarse - center, value));
  L low = mul_add(x - coarse, (slope - coarse) - x, rest(x - center));
  ExpArgument<N> reduced = reduce_by_ln2(head, head + low);
  reduced.low = reduced.low + low;
  reduced.slack = reduced.slack + L(slack);
  return exp_of(reduced);
}

}  // namespace point

template <int N>
inline Interval<Lanes<N>> erf_at(Lanes<N> x) {
  using L = Lanes<N>;
  using namespace point;
  Interval<L> result = plus(x, erf_tail(x));
  Mask<N> far = abs(x) >= L(0.5);
  if (!any(far)) return result;
  return select(far, negated_if(x < L(0.0), plus(L(1.0), -erfc_from_half(abs(x)))), result);
}

template <int N>
inline Interval<Lanes<N>> erfc_at(Lanes<N> x) {
  using L = Lanes<N>;
  using namespace point;
  Interval<L> result = plus(L(1.0), Interval<L>::point(-x)) - erf_tail(x);
  Mask<N> far = abs(x) >= L(0.5);
  if (!any(far)) return result;
  Interval<L> tail = erfc_from_half(abs(x));
  return select(far, select(x < L(0.0), plus(L(2.0), -tail), tail), result);
}

}  // namespace abound::runtime
