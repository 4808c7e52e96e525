// Lane types: the numbers that intervals are made of. `Lanes<N>` holds N independent doubles,
// `double` one, and `BigFloat` one of any precision.
//
// Each has + - * /, sqrt_up and mul_add, which all round upward; exact negation, abs, min and max;
// and comparisons that give a mask for select, any, &&, || and !. Masks do not short-circuit.
#pragma once

#include <cstdint>

#include "runtime/x86.h"

#define ABOUND_INLINE [[gnu::always_inline]] inline

namespace abound::runtime {

inline constexpr double infinity = __builtin_inf();
inline constexpr double largest_double = 0x1.fffffffffffffp1023;
inline constexpr double smallest_double = 0x1p-1074;

template <int N>
struct Mask {
  cpu::Vector<std::int64_t, N> bits;  // All ones or all zeros in each lane.

  ABOUND_INLINE friend Mask operator&&(Mask a, Mask b) { return {a.bits & b.bits}; }
  ABOUND_INLINE friend Mask operator||(Mask a, Mask b) { return {a.bits | b.bits}; }
  ABOUND_INLINE friend Mask operator!(Mask a) { return {~a.bits}; }
  ABOUND_INLINE friend bool any(Mask a) { return cpu::any_negative<N>(a.bits); }
};

template <int N>
struct Lanes {
  using Doubles = cpu::Vector<double, N>;
  using Bits = cpu::Vector<std::int64_t, N>;
  Doubles v;

  Lanes() = default;
  ABOUND_INLINE Lanes(double each) : v(each) {}
  ABOUND_INLINE explicit Lanes(Doubles values) : v(values) {}
  ABOUND_INLINE static Lanes from_bits(Bits b) { return Lanes(__builtin_bit_cast(Doubles, b)); }
  ABOUND_INLINE Bits bits() const { return __builtin_bit_cast(Bits, v); }

  ABOUND_INLINE friend Lanes operator+(Lanes a, Lanes b) { return Lanes(a.v + b.v); }
  ABOUND_INLINE friend Lanes operator-(Lanes a, Lanes b) { return Lanes(a.v - b.v); }
  ABOUND_INLINE friend Lanes operator*(Lanes a, Lanes b) { return Lanes(a.v * b.v); }
  ABOUND_INLINE friend Lanes operator/(Lanes a, Lanes b) { return Lanes(a.v / b.v); }
  ABOUND_INLINE friend Lanes operator-(Lanes a) { return Lanes(-a.v); }
  ABOUND_INLINE friend Mask<N> operator<(Lanes a, Lanes b) { return {a.v < b.v}; }
  ABOUND_INLINE friend Mask<N> operator<=(Lanes a, Lanes b) { return {a.v <= b.v}; }
  ABOUND_INLINE friend Mask<N> operator>(Lanes a, Lanes b) { return {a.v > b.v}; }
  ABOUND_INLINE friend Mask<N> operator>=(Lanes a, Lanes b) { return {a.v >= b.v}; }
  ABOUND_INLINE friend Mask<N> operator==(Lanes a, Lanes b) { return {a.v == b.v}; }

  ABOUND_INLINE friend Lanes select(Mask<N> m, Lanes a, Lanes b) {
    return Lanes(m.bits < 0 ? a.v : b.v);
  }
  // Both return b when either operand is NaN.
  ABOUND_INLINE friend Lanes max(Lanes a, Lanes b) { return Lanes(cpu::greater<N>(a.v, b.v)); }
  ABOUND_INLINE friend Lanes min(Lanes a, Lanes b) { return Lanes(cpu::lesser<N>(a.v, b.v)); }
  ABOUND_INLINE friend Lanes abs(Lanes a) { return Lanes(__builtin_elementwise_abs(a.v)); }
  ABOUND_INLINE friend Lanes sqrt_up(Lanes a) { return Lanes(cpu::square_root<N>(a.v)); }
  ABOUND_INLINE friend Lanes mul_add(Lanes a, Lanes b, Lanes c) {
    return Lanes(cpu::multiply_add<N>(a.v, b.v, c.v));
  }
};

ABOUND_INLINE bool any(bool mask) { return mask; }
ABOUND_INLINE double select(bool mask, double a, double b) { return mask ? a : b; }
ABOUND_INLINE double max(double a, double b) { return cpu::greater(a, b); }
ABOUND_INLINE double min(double a, double b) { return cpu::lesser(a, b); }
ABOUND_INLINE double abs(double a) { return __builtin_fabs(a); }
ABOUND_INLINE double sqrt_up(double a) { return __builtin_sqrt(a); }
ABOUND_INLINE double mul_add(double a, double b, double c) { return a * b + c; }

template <class L>
using MaskOf = decltype(L() < L());

}  // namespace abound::runtime
