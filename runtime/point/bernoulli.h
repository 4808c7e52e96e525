// The asymptotic series that Euler and Maclaurin's formula gives for log gamma and its derivatives.
#pragma once

#include "runtime/big_float.h"

namespace abound::runtime {

// b_k = |B_2k| / (2k)! for k = 1, 2, ..., each between this double and the next.
inline constexpr double bernoulli_sizes[] = {
    0x1.5555555555555p-4,  0x1.6c16c16c16c16p-10, 0x1.1566abc011566p-15, 0x1.bbd779334ef0ap-21,
    0x1.66a8f2bf70ebdp-26, 0x1.22805d644267ep-31, 0x1.d6db2c4e09161p-37, 0x1.7da4e1f79955cp-42,
    0x1.355871d652e9dp-47, 0x1.f57d968caacfp-53};

// b_k at the working precision, for any k >= 1.
Interval<BigFloat> precise_bernoulli_size(int k);

template <class L>
ABOUND_INLINE Interval<L> bernoulli_size(int k) {
  if constexpr (__is_same(L, BigFloat)) {
    return precise_bernoulli_size(k);
  } else {
    L below = bernoulli_sizes[k - 1];
    return Interval<L>::between(below, L::from_bits(below.bits() + 1));
  }
}

// With m terms at z >= m, the series below is good to about 6.2 m bits.
template <class L>
ABOUND_INLINE int asymptotic_terms() {
  if constexpr (__is_same(L, BigFloat)) {
    return WorkingPrecision::bits() / 6 + 2;
  } else {
    return sizeof(bernoulli_sizes) / sizeof(double);
  }
}

// The T ~ b_1 - (s + 1) (s + 2) b_2 / z^2 + (s + 1) ... (s + 4) b_3 / z^4 - ... in
//   log gamma(z)        = (z - 1/2) log z - z + log(2 pi) / 2 + T / z    for s = 0,
//   -digamma(z)         = -log z + (1/2 + T / z) / z                     for s = 1,
//   sum of (z + i)^-s   = z^(1-s) / (s - 1) + (1/2 + s T / z) / z^s      for s > 1,
// given 1 / z for z > 0. The summands are completely monotone, so what follows any term lies
// between 0 and the next one.
template <class L>
[[gnu::noinline]] Interval<L> asymptotic_sum(int s, const Interval<L>& inverse, int terms) {
  Interval<L> inverse_square = square(inverse);
  Interval<L> sum = {L(0.0), bernoulli_size<L>(terms).hi};
  for (int k = terms - 1; k > 0; --k) {
    Interval<L> ratio = scale_up(inverse_square, L((s + 2.0 * k - 1) * (s + 2.0 * k)));
    sum = bernoulli_size<L>(k) - times_nonnegative(ratio, sum);
    sum.neg_lo = min(sum.neg_lo, L(0.0));
  }
  return sum;
}

}  // namespace abound::runtime
