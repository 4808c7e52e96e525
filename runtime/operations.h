// The elementwise operations of a lowered program. Each engine builds its instructions from this
// one table: X(Enumerator, name, number of operands).
#pragma once

#include "runtime/interval.h"

#define ABOUND_OPERATIONS(X)           \
  X(Neg, neg, 1)                       \
  X(Add, add, 2)                       \
  X(Sub, sub, 2)                       \
  X(Mul, mul, 2)                       \
  X(MulAdd, mul_add, 3)                \
  X(MulStraddling, mul_straddling, 2)  \
  X(HornerAbove, horner_above, 3)      \
  X(HornerBelow, horner_below, 3)      \
  X(Div, div, 2)                       \
  X(DivStrict, div_strict, 2)          \
  X(Square, square, 1)                 \
  X(RaiseOdd, raise_odd, 2)            \
  X(Min, min, 2)                       \
  X(Max, max, 2)                       \
  X(Hull, hull, 2)                     \
  X(Intersect, intersect, 2)           \
  X(Lower, lower, 1)                   \
  X(Upper, upper, 1)                   \
  X(Midpoint, midpoint, 1)             \
  X(Width, width, 1)                   \
  X(IfNonNegative, if_non_negative, 3) \
  X(IfBounded, if_bounded, 3)          \
  X(IsPositive, is_positive, 1)        \
  X(Blend, blend, 3)                   \
  X(Seal, seal, 1)

namespace abound::runtime {

template <class L>
struct Operations {
  using I = Interval<L>;

  ABOUND_INLINE static I neg(const I& a) { return -a; }
  ABOUND_INLINE static I add(const I& a, const I& b) { return a + b; }
  ABOUND_INLINE static I sub(const I& a, const I& b) { return a - b; }
  ABOUND_INLINE static I mul(const I& a, const I& b) { return a * b; }
  ABOUND_INLINE static I mul_add(const I& a, const I& b, const I& c) { return a * b + c; }
  // In these three z contains 0. The last two give c + a*z for the part of z above or below it.
  ABOUND_INLINE static I mul_straddling(const I& a, const I& z) { return times_straddling(a, z); }
  ABOUND_INLINE static I horner_above(const I& a, const I& z, const I& c) {
    return c + times_up_to(a, z.hi);
  }
  ABOUND_INLINE static I horner_below(const I& a, const I& z, const I& c) {
    return c - times_up_to(a, z.neg_lo);
  }
  ABOUND_INLINE static I div(const I& a, const I& b) { return a / b; }
  ABOUND_INLINE static I div_strict(const I& a, const I& b) {
    return select(contains_zero(b), I::whole(), a / b);
  }
  ABOUND_INLINE static I square(const I& a) { return runtime::square(a); }
  // y^(m + 2) from a = y^m, for an odd m. Both rise with y, so each end goes its own way.
  ABOUND_INLINE static I raise_odd(const I& a, const I& y) {
    auto end = [](const L& power, const L& base)
                   __attribute__((always_inline)) { return abs(power) * (base * abs(base)); };
    return {end(a.neg_lo, y.neg_lo), end(a.hi, y.hi)};
  }
  ABOUND_INLINE static I min(const I& a, const I& b) { return runtime::min(a, b); }
  ABOUND_INLINE static I max(const I& a, const I& b) { return runtime::max(a, b); }
  ABOUND_INLINE static I hull(const I& a, const I& b) { return runtime::hull(a, b); }
  ABOUND_INLINE static I intersect(const I& a, const I& b) { return runtime::intersect(a, b); }

  // An end as an interval: the point itself, or the whole line if it is infinite.
  ABOUND_INLINE static I lower(const I& a) { return -upper(-a); }
  ABOUND_INLINE static I upper(const I& a) {
    return select(a.hi < L(infinity), I::point(a.hi), I::whole());
  }
  ABOUND_INLINE static I midpoint(const I& a) { return I::point(runtime::midpoint(a)); }
  ABOUND_INLINE static I width(const I& a) { return upper(I::point(runtime::width(a))); }

  ABOUND_INLINE static I if_non_negative(const I& test, const I& then, const I& otherwise) {
    return select(test.neg_lo <= L(0.0), then, otherwise);
  }
  ABOUND_INLINE static I if_bounded(const I& test, const I& then, const I& otherwise) {
    return select(is_bounded(test), then, otherwise);
  }

  // A truth is [1, 1] if a condition holds throughout, [0, 0] if it holds nowhere, and else [0, 1].
  // This one is a truth even if `a` is no interval.
  ABOUND_INLINE static I is_positive(const I& a) {
    const L maybe = select(a.hi <= L(0.0), L(0.0), L(1.0));
    return {select(a.neg_lo < L(0.0), -maybe, L(0.0)), maybe};
  }
  // A branch that is taken nowhere need not be an interval.
  ABOUND_INLINE static I blend(const I& truth, const I& then, const I& otherwise) {
    const I either = runtime::hull(seal(then), seal(otherwise));
    return select(truth.neg_lo < L(0.0), then, select(truth.hi > L(0.0), either, otherwise));
  }

  // Where an expression has no value at all, every bound on it is true, and two of them may
  // intersect in something that is no interval. This replaces such a result by the whole line.
  ABOUND_INLINE static I seal(const I& a) {
    return select(a.lo() <= a.hi && a.hi > L(-infinity) && a.neg_lo > L(-infinity), a, I::whole());
  }
};

}  // namespace abound::runtime
