// Rounding to integers, which is exact. An infinite number stays as it is, and counts as even.
#pragma once

#include "runtime/big_float.h"

namespace abound::runtime {

// Doubles of size 2^52 to 2^53 are the integers, so moving x there rounds it up to one.
template <int N>
ABOUND_INLINE Lanes<N> ceil_of(Lanes<N> x) {
  using L = Lanes<N>;
  L shift = select(x < L(0.0), L(-0x1p52), L(0x1p52));
  return select(abs(x) < L(0x1p52), (x + shift) - shift, x);
}
BigFloat ceil_of(const BigFloat& x);

template <class L>
ABOUND_INLINE L floor_of(const L& x) {
  return -ceil_of(-x);
}

template <int N>
ABOUND_INLINE Mask<N> is_odd(Lanes<N> integer) {
  Lanes<N> half = integer * Lanes<N>(0.5);
  return half < ceil_of(half);
}
bool is_odd(const BigFloat& integer);

template <class L>
ABOUND_INLINE MaskOf<L> holds_integer(const Interval<L>& a) {
  return ceil_of(a.lo()) <= a.hi;
}

}  // namespace abound::runtime
