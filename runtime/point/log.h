// The point functions of log and log1p.
#pragma once

#include "runtime/point/exp.h"

namespace abound::runtime {
namespace point {

inline constexpr double sqrt_half = 0x1.6a09e667f3bcdp-1;

// k ln 2 + log(1 + f), give or take |k| slack, for 1 + f in [0.7071, 1.4143].
//
// With s = f / (2 + f) and z = s^2, log(1 + f) = f - s w, where w = f - z P(z). The computed s is
// off by 2.01 u and z by 5.1 u, relatively. Errors of s w, in units of |s f| <= 0.586 f^2:
//   2.15 u   from s, as |w| <= 1.069 |f|;
//   1.07 u   from rounding w;
//   0.74 u   from z P(z), as z <= 0.101 |f|: z's error times 0.7, 3 u in P and 0.68 u in the
//   product.
// Underflow adds at most |f| 2^-1072, which only matters where all errors together are below
// 2^-1074, the least value of the bound.
template <int N>
ABOUND_INLINE Interval<Lanes<N>> log_of(Lanes<N> k, Lanes<N> f, double slack) {
  using L = Lanes<N>;
  static_assert(log_polynomial.error <= 3 * u);
  constexpr double relative_error = 2.33 * u;
  L s = f / (L(2.0) + f);
  L z = s * s;
  L w = mul_add(-z, log_polynomial(z), f);
  L error = mul_add(f * f, L(relative_error), abs(k) * L(slack));
  return plus(k * L(ln2_head), plus(f, mul_add_within(-s, w, k * L(ln2_low), error)));
}

// Replaces `logarithm` by the limit where x is 0 or infinite.
template <class L>
ABOUND_INLINE Interval<L> with_log_limits(L x, const Interval<L>& logarithm) {
  Interval<L> huge = beyond_all<L>();
  return select(x <= L(0.0), -huge, select(x == L(infinity), huge, logarithm));
}

template <int N>
[[gnu::noinline]] Interval<Lanes<N>> log_of_any(Lanes<N> x) {
  auto [mantissa, k] = decompose_any(x, sqrt_half);
  return with_log_limits(x, log_of(k, mantissa - Lanes<N>(1.0), ln2_slack));
}

}  // namespace point

template <int N>
inline Interval<Lanes<N>> log_at(Lanes<N> x) {
  using L = Lanes<N>;
  if (any(x < L(0x1p-1022) || x == L(infinity))) [[unlikely]] {
    return point::log_of_any(x);
  }
  auto [mantissa, k] = point::decompose(x, point::sqrt_half);
  return point::log_of(k, mantissa - L(1.0), point::ln2_slack);
}

// 1 + x = 2^k (1 + f). Below 16, f = x 2^-k + (2^-k - 1) is exact, but for an error of 2^-55 when
// k = 1. From there on k >= 4, and rounding 1 + x moves the logarithm by at most u. Either is
// within |k| 2^-54.
template <int N>
inline Interval<Lanes<N>> log1p_at(Lanes<N> x) {
  using L = Lanes<N>;
  constexpr double shift = point::integer_shift + point::exponent_bias;
  L sum = L(1.0) + min(x, L(0x1.ffffffffffffep1023));  // Stays finite.
  auto [mantissa, k] = point::decompose(sum, point::sqrt_half);
  L scale = point::power_of_two<N>(point::to_words(L(shift) - k));
  L f = select(x < L(16.0), mul_add(x, scale, scale - L(1.0)), mantissa - L(1.0));
  Interval<L> logarithm = point::log_of(k, f, 0x1.01p-54);
  logarithm = intersect(logarithm, {select(x > L(0.0), L(0.0), logarithm.neg_lo), x});
  return point::with_log_limits(select(x == L(infinity), x, sum), logarithm);
}

}  // namespace abound::runtime
