// All that the runtime knows about x86-64: the control register and five vector instructions.
#pragma once

#ifndef __x86_64__
#error "a port needs the contents of this header for its processor"
#endif
#ifndef ABOUND_STRICT_ROUNDING
#error "compile with ABOUND_ROUNDING_FLAGS: the default optimiser assumes round-to-nearest"
#endif

namespace abound::runtime::cpu {

#if defined(__AVX512F__)
inline constexpr int native_width = 8;
#elif defined(__AVX2__)
inline constexpr int native_width = 4;
#else
inline constexpr int native_width = 2;
#endif

// Values of MXCSR with all exceptions masked, and with subnormal numbers neither read as zero
// nor flushed to it.
using FloatState = unsigned;
inline constexpr FloatState round_nearest = 0x1f80;
inline constexpr FloatState round_upward = 0x5f80;

// Not inlined, so that no arithmetic is scheduled across the change. Static, so that the linker
// cannot put a copy with AVX encodings in the place of a baseline one.
[[gnu::noinline]] static inline FloatState exchange_float_state(FloatState next) {
  FloatState previous = __builtin_ia32_stmxcsr();
  __builtin_ia32_ldmxcsr(next);
  return previous;
}

template <class Element, int N>
using Vector = Element __attribute__((ext_vector_type(N)));

// a > b ? a : b, so b when either is NaN. In strict mode LLVM does not find the instruction itself.
template <int N>
[[gnu::always_inline]] inline Vector<double, N> greater(Vector<double, N> a, Vector<double, N> b) {
  if constexpr (N == 2) return __builtin_ia32_maxpd(a, b);
#ifdef __AVX__
  if constexpr (N == 4) return __builtin_ia32_maxpd256(a, b);
#endif
#ifdef __AVX512F__
  if constexpr (N == 8) return __builtin_ia32_maxpd512(a, b, 4);
#endif
  return a > b ? a : b;
}

// a < b ? a : b, so b when either is NaN.
template <int N>
[[gnu::always_inline]] inline Vector<double, N> lesser(Vector<double, N> a, Vector<double, N> b) {
  if constexpr (N == 2) return __builtin_ia32_minpd(a, b);
#ifdef __AVX__
  if constexpr (N == 4) return __builtin_ia32_minpd256(a, b);
#endif
#ifdef __AVX512F__
  if constexpr (N == 8) return __builtin_ia32_minpd512(a, b, 4);
#endif
  return a < b ? a : b;
}

// The same two for one number, in place of a branch that data would mislead.
[[gnu::always_inline]] inline double greater(double a, double b) {
  return __builtin_ia32_maxsd(Vector<double, 2>(a), Vector<double, 2>(b))[0];
}
[[gnu::always_inline]] inline double lesser(double a, double b) {
  return __builtin_ia32_minsd(Vector<double, 2>(a), Vector<double, 2>(b))[0];
}

template <int N, class Integers>
[[gnu::always_inline]] inline bool any_negative(Integers a) {
  [[maybe_unused]] auto signs = __builtin_bit_cast(Vector<double, N>, a);
  if constexpr (N == 2) return __builtin_ia32_movmskpd(signs) != 0;
#ifdef __AVX__
  if constexpr (N == 4) return __builtin_ia32_movmskpd256(signs) != 0;
#endif
#ifdef __AVX512DQ__
  if constexpr (N == 8) return __builtin_ia32_cvtq2mask512(a) != 0;
#endif
  return __builtin_reduce_or(a) < 0;
}

// These two builtins become constrained intrinsics, which the elementwise ones do not in Clang 19.
template <int N>
[[gnu::always_inline]] inline Vector<double, N> square_root(Vector<double, N> a) {
  if constexpr (N == 2) return __builtin_ia32_sqrtpd(a);
#ifdef __AVX__
  if constexpr (N == 4) return __builtin_ia32_sqrtpd256(a);
#endif
#ifdef __AVX512F__
  if constexpr (N == 8) return __builtin_ia32_sqrtpd512(a, 4);
#endif
  for (int i = 0; i < N; ++i) a[i] = __builtin_sqrt(a[i]);
  return a;
}

// a*b + c: one rounding with FMA, two without.
template <int N>
[[gnu::always_inline]] inline Vector<double, N> multiply_add(Vector<double, N> a,
                                                             Vector<double, N> b,
                                                             Vector<double, N> c) {
#ifdef __FMA__
  if constexpr (N == 2) return __builtin_ia32_vfmaddpd(a, b, c);
  if constexpr (N == 4) return __builtin_ia32_vfmaddpd256(a, b, c);
#ifdef __AVX512F__
  if constexpr (N == 8) return __builtin_ia32_vfmaddpd512_mask(a, b, c, 0xff, 4);
#endif
  for (int i = 0; i < N; ++i) c[i] = __builtin_fma(a[i], b[i], c[i]);
  return c;
#else
  return a * b + c;
#endif
}

}  // namespace abound::runtime::cpu
