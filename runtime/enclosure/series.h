// The Taylor recurrences that several functions share. Each fills d[1..n] for n >= 1.
#pragma once

#include "runtime/enclosure/smooth.h"

namespace abound::runtime::functions {

// For F' = slope and F'' = sign * F, or F'' = F' if sign is 0.
template <int sign, class L>
ABOUND_INLINE void linear_series(const Interval<L>& slope, int n, Interval<L>* d) {
  d[1] = slope;
  for (int j = 2; j <= n; ++j) {
    if constexpr (sign == 0) {
      d[j] = divided(d[j - 1], j);
    } else {
      d[j] = divided(sign > 0 ? d[j - 2] : -d[j - 2], j * (j - 1));
    }
  }
}

// For F' = 1 / x with x >= 0.
template <class L>
ABOUND_INLINE void logarithm_series(const Interval<L>& x, int n, Interval<L>* d) {
  Interval<L> inverse = reciprocal(x);
  Interval<L> size = inverse;
  d[1] = inverse;
  for (int j = 2; j <= n; ++j) {
    size = times_nonnegative(size, inverse);
    d[j] = divided(j % 2 == 0 ? -size : size, j);
  }
}

// For F' = slope + linear * (F - d[0]) + sign * (F - d[0])^2.
template <int sign, class L>
ABOUND_INLINE void riccati_series(const Interval<L>& slope, const Interval<L>& linear, int n,
                                  Interval<L>* d) {
  d[1] = slope;
  for (int j = 1; j < n; ++j) {
    Interval<L> sum = linear * d[j];
    if (j > 1) {
      Interval<L> products = exactly<L>(0.0);
      for (int i = 1; 2 * i < j; ++i) products = products + d[i] * d[j - i];
      products = products + products;
      if (j % 2 == 0) products = products + square(d[j / 2]);
      sum = sign > 0 ? sum + products : sum - products;
    }
    d[j + 1] = divided(sum, j + 1);
  }
}

// For F' = slope and F'' = -rate * y * F'.
template <class L>
ABOUND_INLINE void gaussian_series(const Interval<L>& y, const Interval<L>& slope, int rate, int n,
                                   Interval<L>* d) {
  d[1] = slope;
  for (int j = 2; j <= n; ++j) {
    Interval<L> sum = y * d[j - 1];
    if (j > 2) sum = sum + divided(times(d[j - 2], j - 2), j - 1);
    d[j] = -divided(times(sum, rate), j);
  }
}

// Makes a[0..n] hold the coefficients of (1 - x h)^(-1/2) as a series in h, for x >= 0.
template <class L>
ABOUND_INLINE void inverse_root_coefficients(const Interval<L>& x, int n, Interval<L>* a) {
  a[0] = exactly<L>(1.0);
  for (int k = 1; k <= n; ++k) {
    a[k] = divided(times(times_nonnegative(a[k - 1], x), 2 * k - 1), 2 * k);
  }
}

// Turns the series of G in d[0..n] into that of y * G, whose value is `value`.
template <class L>
ABOUND_INLINE void multiply_series_by_argument(const Interval<L>& y, const Interval<L>& value,
                                               int n, Interval<L>* d) {
  for (int j = n; j > 0; --j) d[j] = y * d[j] + d[j - 1];
  d[0] = value;
}

// y as a factor of something that decays, such as exp(-y^2). That underflows before `limit` in
// doubles, and before 2^64 in MPFR, so an enclosure at the limit contains 0. It then holds beyond
// as well if the product only shrinks there, and no huge y inflates it.
template <class L>
ABOUND_INLINE Interval<L> tamed(const Interval<L>& y, double limit) {
  return is_lanes<L> ? clamp(y, -limit, limit) : clamp(y, -0x1p64, 0x1p64);
}

// The limits of x^p as x grows.
template <class L>
ABOUND_INLINE Interval<L> power_at_infinity(const Interval<L>& p) {
  return {
      select(p.neg_lo < L(0.0), L(-largest_double), select(p.neg_lo == L(0.0), L(-1.0), L(0.0))),
      select(p.hi > L(0.0), L(infinity), select(p.hi == L(0.0), L(1.0), L(0.0)))};
}

// For y^p, where D_j = C(p, j) y^(p - j). At 0 these are the limits from above. At -inf, p < 1.
template <class L>
[[gnu::noinline]] void limit_power_series(const MaskOf<L>& zero, const MaskOf<L>& infinite,
                                          const Interval<L>& p, int n, Interval<L>* d) {
  Interval<L> binomial = exactly<L>(1.0);
  for (int j = 1; j <= n; ++j) {
    binomial = divided(binomial * (p - exactly<L>(j - 1)), j);
    Interval<L> limit = binomial * power_at_infinity(negated_if<L>(zero, p - exactly<L>(j)));
    d[j] = select(zero || infinite, limit, d[j]);
  }
}

template <class L>
ABOUND_INLINE void power_series(const Interval<L>& y, const Interval<L>& p, int n, Interval<L>* d) {
  Interval<L> inverse = exactly<L>(1.0) / y;
  for (int j = 1; j <= n; ++j) d[j] = d[j - 1] * (divided(p - exactly<L>(j - 1), j) * inverse);
  auto zero = magnitude(y) == L(0.0);
  auto infinite = mignitude(y) == L(infinity);
  if (any(zero || infinite)) limit_power_series<L>(zero, infinite, p, n, d);
}

template <class L>
ABOUND_INLINE Interval<L> inverse_root_pi() {
  if constexpr (is_lanes<L>) {
    return Interval<L>::between(0x1.20dd750429b6dp-1, 0x1.20dd750429b6ep-1);
  } else {
    return reciprocal(sqrt_over(pi<L>()));
  }
}

}  // namespace abound::runtime::functions
