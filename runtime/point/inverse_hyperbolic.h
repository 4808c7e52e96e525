// The point functions of asinh, acosh and atanh. Each is log1p of a term that interval arithmetic
// forms without cancellation, and log1p passes on no more than the relative error that it is given.
#pragma once

#include "runtime/point/narrow.h"

namespace abound::runtime {
namespace point {

// log(1 + excess), which must be asinh or acosh of `size`. Above 2^32, where the excess may have
// overflowed, both are within 2^-65 of log(2 size). The doubles around ln 2 leave room for that.
template <int N>
ABOUND_INLINE Interval<Lanes<N>> log_of_root_sum(Lanes<N> size, const Interval<Lanes<N>>& excess) {
  using L = Lanes<N>;
  using I = Interval<L>;
  Mask<N> large = size > L(0x1p32);
  I logarithm = log1p_over(select(large, plus(L(-1.0), I::point(size)), excess));
  I ln2 = I::between(0x1.62e42fefa39efp-1, 0x1.62e42fefa39fp-1);
  return select(large, logarithm + ln2, logarithm);
}

}  // namespace point

// a + sqrt(1 + a^2) = 1 + a + a^2 / (1 + sqrt(1 + a^2)), and 0 <= asinh a <= a.
template <int N>
inline Interval<Lanes<N>> asinh_at(Lanes<N> x) {
  using L = Lanes<N>;
  using namespace point;
  L size = abs(x);
  Interval<L> squared = square(Interval<L>::point(size));
  Interval<L> excess = plus(size, squared / plus(L(1.0), sqrt_over(plus(L(1.0), squared))));
  return negated_if(x < L(0.0), intersect(log_of_root_sum(size, excess), {L(0.0), size}));
}

// x + sqrt(x^2 - 1) = 1 + m + sqrt(m (x + 1)), where m = x - 1 is exact.
template <int N>
inline Interval<Lanes<N>> acosh_at(Lanes<N> x) {
  using L = Lanes<N>;
  using namespace point;
  L m = x - L(1.0);
  Interval<L> radicand = scale_up(plus(L(1.0), Interval<L>::point(x)), m);
  return log_of_root_sum(x, plus(m, sqrt_over(radicand)));
}

// (1 + a) / (1 - a) = 1 + 2 a / (1 - a), and atanh a >= a.
template <int N>
inline Interval<Lanes<N>> atanh_at(Lanes<N> x) {
  using L = Lanes<N>;
  using namespace point;
  L size = abs(x);
  L twice = size + size;
  Interval<L> gap = plus(L(1.0), Interval<L>::point(-size));
  Interval<L> excess = {-twice / abs(gap.hi), twice / abs(gap.neg_lo)};
  Interval<L> half = scale_up(log1p_over(excess), L(0.5));
  half.neg_lo = select(size == L(1.0), L(-largest_double), min(half.neg_lo, -size));
  return negated_if(x < L(0.0), half);
}

}  // namespace abound::runtime
