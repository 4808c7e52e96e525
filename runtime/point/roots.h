// The point functions of sqrt and cbrt.
#pragma once

#include "runtime/point/coefficients.h"

namespace abound::runtime {

// The root rounded up has a square of at least x, so that square rounds up to x only if it is x.
template <int N>
ABOUND_INLINE Interval<Lanes<N>> sqrt_at(Lanes<N> x) {
  using L = Lanes<N>;
  L root = sqrt_up(x);
  Mask<N> inexact = root * root > x || x == L(infinity);
  return Interval<L>::between(L::from_bits(root.bits() + inexact.bits), root);
}

// |x| = 8^j m with m in [1, 8). The seed is within 2^-19 of cbrt(m), and y is the multiple of 2^-17
// nearest to it. A root that is a double is such a multiple, so then y is that root.
//
// m - y^3 is computed exactly: y^2 has at most 36 bits and y - 1 at most 17. With e = 1 - y^3 / m,
// below 2^-15, cbrt(m) = y + y e P(e). The two roundings in y e cost 0.67 u |y e|, as P < 0.334.
template <int N>
inline Interval<Lanes<N>> cbrt_at(Lanes<N> x) {
  using L = Lanes<N>;
  using namespace point;
  static_assert(cbrt_seed_polynomial.error < 0x1p-20);
  constexpr double relative_error = 0.7 * u + cbrt_polynomial.error;
  constexpr double shift = integer_shift + exponent_bias;
  constexpr double grid_shift = integer_shift * 0x1p-17;

  auto [mantissa, exponent] = decompose_any(abs(x), 1.0);
  L shifted = (exponent - L(2.5)) * L(0x1.5555555555555p-2) + L(shift);
  L rest = mul_add(shifted - L(shift), L(-3.0), exponent);
  auto by_rest = [rest](double zero, double one, double two) __attribute__((always_inline)) {
    return select(rest == L(0.0), L(zero), select(rest == L(1.0), L(one), L(two)));
  };
  L m = mantissa * by_rest(1.0, 2.0, 4.0);
  L factor = by_rest(1.0, 0x1.428a2f98d728bp0, 0x1.965fea53d6e3dp0);
  L y = (mul_add(cbrt_seed_polynomial(mantissa), factor, L(-0x1p-18)) + L(grid_shift)) -
        L(grid_shift);
  L square = y * y;
  L e = mul_add(square, L(1.0) - y, m - square) / m;
  L step = y * e;
  Interval<L> root =
      plus(y, mul_add_within(step, cbrt_polynomial(e), L(0.0), abs(step) * L(relative_error)));
  root = scale_up(root, power_of_two<N>(to_words(shifted)));
  root = select(abs(x) == L(infinity), beyond_all<L>(), root);
  return select(x == L(0.0), Interval<L>::point(L(0.0)), negated_if(x < L(0.0), root));
}

}  // namespace abound::runtime
