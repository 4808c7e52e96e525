// Interval operations that the elementary functions share.
#pragma once

#include "runtime/big_float.h"
#include "runtime/elementary.h"
#include "runtime/point/functions.h"

namespace abound::runtime::functions {

template <class L>
inline constexpr bool is_lanes = !__is_same(L, BigFloat);

// An interval no wider than this may be crossed by a slope bound instead of a second evaluation.
inline constexpr double thin = 0x1p-30;

// How many terms of a series follow the coefficient of degree k where its quotient cancels. The
// distance at which it does so grows with k.
constexpr int tail_terms(int k) { return 2 + k / 3; }

// Room for the coefficients up to an order. Lanes use the stack, as compiled kernels have no heap.
template <class L>
class Coefficients {
 public:
  ABOUND_INLINE explicit Coefficients(int /*order*/) {}
  ABOUND_INLINE operator Interval<L>*() { return items_; }

 private:
  Interval<L> items_[max_enclosure_degree + tail_terms(max_enclosure_degree) + 1];
};

template <>
class Coefficients<BigFloat> {
 public:
  explicit Coefficients(int order) : items_(new Interval<BigFloat>[order + 1]) {}
  ~Coefficients() { delete[] items_; }
  Coefficients(const Coefficients&) = delete;
  Coefficients& operator=(const Coefficients&) = delete;
  operator Interval<BigFloat>*() { return items_; }

 private:
  Interval<BigFloat>* items_;
};

template <class L>
ABOUND_INLINE Interval<L> exactly(double x) {
  return {L(-x), L(x)};
}

// What `hull` ignores.
template <class L>
ABOUND_INLINE Interval<L> nothing() {
  return {L(-infinity), L(-infinity)};
}

// Makes an interval of a point at infinity.
template <class L>
ABOUND_INLINE Interval<L> proper(const Interval<L>& a) {
  return {select(a.neg_lo == L(-infinity), L(-largest_double), a.neg_lo),
          select(a.hi == L(-infinity), L(-largest_double), a.hi)};
}

// Moves both ends into [lo, hi].
template <class L>
ABOUND_INLINE Interval<L> clamp(const Interval<L>& a, double lo, double hi) {
  return {max(min(a.neg_lo, L(-lo)), L(-hi)), max(min(a.hi, L(hi)), L(lo))};
}

template <class L>
ABOUND_INLINE MaskOf<L> straddles_zero(const Interval<L>& a) {
  return a.neg_lo > L(0.0) && a.hi > L(0.0);
}

// a*n and a/n for n > 0.
template <class L>
ABOUND_INLINE Interval<L> times(const Interval<L>& a, int n) {
  return n == 1 ? a : scale_up(a, L(n));
}
template <class L>
ABOUND_INLINE Interval<L> divided(const Interval<L>& a, int n) {
  if (n == 1) return a;
  return n == 2 || n == 4 ? scale_up(a, L(n == 2 ? 0.5 : 0.25)) : scale_down(a, L(n));
}

// The next three take operands >= 0.

template <class L>
ABOUND_INLINE Interval<L> reciprocal(const Interval<L>& a) {
  return proper(Interval<L>{L(-1.0) / abs(a.hi), L(1.0) / abs(a.neg_lo)});
}

// a / (1 + a), which rises with a. `min` drops the NaN of inf / inf.
template <class L>
ABOUND_INLINE Interval<L> fraction(const Interval<L>& a) {
  return {a.neg_lo / (L(1.0) - a.neg_lo), min(a.hi / -(L(-1.0) - a.hi), L(1.0))};
}

template <class L>
ABOUND_INLINE Interval<L> power(Interval<L> a, std::int64_t exponent) {
  Interval<L> product = exponent % 2 != 0 ? a : exactly<L>(1.0);
  while ((exponent >>= 1) > 0) {
    a = times_nonnegative(a, a);
    if (exponent % 2 != 0) product = times_nonnegative(product, a);
  }
  return product;
}

// For 0 <= a <= 1. The factored form does not cancel near 1.
template <class L>
ABOUND_INLINE Interval<L> one_minus_square(const Interval<L>& a) {
  return {(a.hi - L(1.0)) * -(L(-1.0) - a.hi), (L(1.0) + a.neg_lo) * (L(1.0) - a.neg_lo)};
}

template <class L>
ABOUND_INLINE Interval<L> inverse_factorial(int n) {
  Interval<L> factorial = exactly<L>(1.0);
  for (int j = 2; j <= n; ++j) factorial = times(factorial, j);
  return n <= 2 ? divided(exactly<L>(1.0), n == 2 ? 2 : 1) : reciprocal(factorial);
}

// The polynomial with coefficients c[0], ..., c[degree], at h.
template <class L>
inline Interval<L> horner(const Interval<L>* c, int degree, const Interval<L>& h) {
  Interval<L> sum = c[degree];
  for (int j = degree - 1; j >= 0; --j) sum = c[j] + h * sum;
  return sum;
}

// The image of t under exp. Across a thin t, e^-w >= 1 - w saves a call.
template <class L>
[[gnu::noinline]] Interval<L> exp_over(const Interval<L>& t) {
  Interval<L> result = exp_at(t.hi);
  L w = width(t);
  result.neg_lo = result.neg_lo * -(w - L(1.0));
  auto wide = !(w <= L(thin));
  if (any(wide)) result.neg_lo = select(wide, exp_at(t.lo()).neg_lo, result.neg_lo);
  return result;
}

// The image of a narrow t >= 0 under atan, whose slope there is at most 1 / (1 + t.lo^2).
template <class L>
[[gnu::noinline]] Interval<L> atan_over(const Interval<L>& t) {
  Interval<L> result = atan_at(t.hi);
  L drop = zero_if_nan(width(t) / -(t.neg_lo * t.lo() - L(1.0)));
  return {min(result.neg_lo + drop, L(0.0)), result.hi};
}

}  // namespace abound::runtime::functions
