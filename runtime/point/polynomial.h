// Polynomials with a certified error, and the bit tricks that all point functions use.
//
// A point function's value is an exact head plus a small tail. The tail is evaluated once, with a
// bound on its error, and the last few operations are done for each end, so that they round outward
// and need no analysis. In the error bounds u = 2^-52, which bounds the relative error of an
// operation that rounds upward and does not underflow. They count mul_add as two operations.
#pragma once

#include <cstdint>

#include "runtime/interval.h"

namespace abound::runtime::point {

inline constexpr double u = 0x1p-52;

// The sum of coefficients[i] * x^i for i < count by Estrin's scheme; powers[j] is x^(2^j).
template <int count, class L, class Coefficient>
ABOUND_INLINE L estrin(const Coefficient* coefficients, const L* powers) {
  if constexpr (count == 1) {
    return L(coefficients[0]);
  } else {
    constexpr int level = 31 - __builtin_clz(count - 1);
    constexpr int half = 1 << level;
    return mul_add(powers[level], estrin<count - half>(coefficients + half, powers),
                   estrin<half>(coefficients, powers));
  }
}

template <int count, class Coefficient = double>
struct Polynomial {
  static_assert(2 < count && count <= 18);

  Coefficient coefficients[count];
  // Bounds |computed value - target function| on the domain, with and without FMA. The targets and
  // domains are in proofs/approximations.sollya.
  double error;

  // The two leading terms join last, so that only two roundings are of the result's size.
  // proofs/certify.py repeats this order of operations.
  template <class L>
  ABOUND_INLINE L operator()(L x) const {
    L powers[4] = {x, x * x, x, x};
    if constexpr (count > 6) powers[2] = powers[1] * powers[1];
    if constexpr (count > 10) powers[3] = powers[2] * powers[2];
    return mul_add(powers[1], estrin<count - 2>(coefficients + 2, powers),
                   estrin<2>(coefficients, powers));
  }
};

// a*b + c, give or take `error`.
template <class L>
ABOUND_INLINE Interval<L> mul_add_within(L a, L b, L c, L error) {
  return {mul_add(-a, b, error - c), mul_add(a, b, error + c)};
}

// A tail whose magnitude is known to be at most `limit`. Among the least subnormal numbers, the
// error bound alone would let it outweigh its head and lose the result's sign.
template <class L>
ABOUND_INLINE Interval<L> at_most(L limit, const Interval<L>& tail) {
  return intersect(tail, {limit, limit});
}

template <class L>
ABOUND_INLINE Interval<L> plus(L head, const Interval<L>& tail) {
  return {tail.neg_lo - head, tail.hi + head};
}

template <int N>
using Words = cpu::Vector<std::uint64_t, N>;

template <int N>
ABOUND_INLINE Words<N> to_words(Lanes<N> x) {
  return __builtin_bit_cast(Words<N>, x.v);
}
template <int N>
ABOUND_INLINE Lanes<N> from_words(Words<N> words) {
  return Lanes<N>(__builtin_bit_cast(typename Lanes<N>::Doubles, words));
}

// Adding this to x, for |x| < 2^51, rounds x up to an integer and leaves that in the low bits.
inline constexpr double integer_shift = 0x1.8p52;
inline constexpr int exponent_bias = 1023;

// The power of 2 whose biased exponent is in the low 12 bits of `exponent`.
template <int N>
ABOUND_INLINE Lanes<N> power_of_two(Words<N> exponent) {
  return from_words<N>(exponent << 52);
}

template <int N>
struct Decomposition {
  Lanes<N> mantissa;
  Lanes<N> exponent;
};

// A positive normal x as mantissa * 2^exponent, with least <= mantissa < 2 least.
template <int N>
ABOUND_INLINE Decomposition<N> decompose(Lanes<N> x, double least) {
  using L = Lanes<N>;
  Words<N> shifted = to_words(x) + (to_words(L(1.0)) - to_words(L(least)));
  L biased = from_words<N>((shifted >> 52) | to_words(L(0x1p52)));
  return {from_words<N>((shifted << 12 >> 12) + to_words(L(least))),
          biased - L(0x1.00000000003ffp52)};
}

// The same for an x that may be subnormal.
template <int N>
ABOUND_INLINE Decomposition<N> decompose_any(Lanes<N> x, double least) {
  using L = Lanes<N>;
  Mask<N> subnormal = x < L(0x1p-1022);
  Decomposition<N> parts = decompose(x * select(subnormal, L(0x1p54), L(1.0)), least);
  return {parts.mantissa, parts.exponent - select(subnormal, L(54.0), L(0.0))};
}

}  // namespace abound::runtime::point
