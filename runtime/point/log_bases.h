// The point functions of log2 and log10.
#pragma once

#include "runtime/point/integers.h"
#include "runtime/point/log.h"

namespace abound::runtime {

// 1 / log(base).
template <int base, class L>
  requires(base == 2 || base == 10)
ABOUND_INLINE Interval<L> inverse_log() {
  if constexpr (__is_same(L, BigFloat)) {
    return Interval<L>::point(1.0) / log_at(L(base));
  } else if constexpr (base == 2) {
    return Interval<L>::between(0x1.71547652b82fep0, 0x1.71547652b82ffp0);
  } else {
    return Interval<L>::between(0x1.bcb7b1526e50ep-2, 0x1.bcb7b1526e50fp-2);
  }
}

// The exponent plus the mantissa's logarithm, which is exactly 0 for a power of 2.
template <int N>
inline Interval<Lanes<N>> log2_at(Lanes<N> x) {
  using L = Lanes<N>;
  using namespace point;
  auto [mantissa, k] = decompose_any(x, sqrt_half);
  Interval<L> rest = log_of(L(0.0), mantissa - L(1.0), 0);
  return with_log_limits(x, plus(k, times_positive(rest, inverse_log<2, L>())));
}

// The powers of 10 that are doubles end at 10^22.
template <int N>
inline Interval<Lanes<N>> log10_at(Lanes<N> x) {
  using L = Lanes<N>;
  Interval<L> result = times_positive(log_at(x), inverse_log<10, L>());
  if (any(holds_integer(result))) [[unlikely]] {
    L power = 1.0;
#pragma nounroll
    for (int n = 1; n <= 22; ++n) {
      power = power * L(10.0);
      result = select(x == power, Interval<L>::point(L(n)), result);
    }
  }
  return point::with_log_limits(x, result);
}

}  // namespace abound::runtime
