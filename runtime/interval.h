// Interval arithmetic with outward rounding, over any lane type.
//
// An interval holds -lo and hi, so that rounding upward moves both ends outward and exact results
// stay exact. It is a set of reals: lo is never +inf, hi is never -inf, and 0 times an infinite end
// is 0. Intervals of doubles need a RoundUpward scope.
#pragma once

#include "runtime/lanes.h"

namespace abound::runtime {

template <class L>
struct Interval {
  L neg_lo;
  L hi;

  ABOUND_INLINE static Interval between(const L& lower, const L& upper) { return {-lower, upper}; }
  ABOUND_INLINE static Interval point(const L& x) { return {-x, x}; }
  ABOUND_INLINE static Interval whole() { return {L(infinity), L(infinity)}; }
  ABOUND_INLINE L lo() const { return -neg_lo; }
};

template <class L>
ABOUND_INLINE Interval<L> select(const MaskOf<L>& m, const Interval<L>& a, const Interval<L>& b) {
  return {select(m, a.neg_lo, b.neg_lo), select(m, a.hi, b.hi)};
}

// The interval that stands for a limit of +inf.
template <class L>
ABOUND_INLINE Interval<L> beyond_all() {
  return {L(-largest_double), L(infinity)};
}

// Queries. The numeric ones are upper bounds, except `mignitude`, which is exact.

template <class L>
ABOUND_INLINE L width(const Interval<L>& a) {
  return a.hi + a.neg_lo;
}
template <class L>
ABOUND_INLINE L magnitude(const Interval<L>& a) {
  return max(a.neg_lo, a.hi);
}
template <class L>
ABOUND_INLINE L mignitude(const Interval<L>& a) {
  return max(-min(a.neg_lo, a.hi), L(0.0));
}
template <class L>
ABOUND_INLINE MaskOf<L> contains_zero(const Interval<L>& a) {
  return a.neg_lo >= L(0.0) && a.hi >= L(0.0);
}
template <class L>
ABOUND_INLINE MaskOf<L> overlaps(const Interval<L>& a, const Interval<L>& b) {
  return a.lo() <= b.hi && b.lo() <= a.hi;
}
template <class L>
ABOUND_INLINE MaskOf<L> is_bounded(const Interval<L>& a) {
  return a.neg_lo < L(infinity) && a.hi < L(infinity);
}

// A finite point of `a`: about the middle, or the one nearest 0 if an end is infinite.
template <class L>
ABOUND_INLINE L midpoint(const Interval<L>& a) {
  L middle = select(is_bounded(a), a.hi * L(0.5) - a.neg_lo * L(0.5), L(0.0));
  return min(max(middle, a.lo()), a.hi);
}

// Set operations. Disjoint operands intersect in lo > hi, which is no interval.

template <class L>
ABOUND_INLINE Interval<L> hull(const Interval<L>& a, const Interval<L>& b) {
  return {max(a.neg_lo, b.neg_lo), max(a.hi, b.hi)};
}
template <class L>
ABOUND_INLINE Interval<L> intersect(const Interval<L>& a, const Interval<L>& b) {
  return {min(a.neg_lo, b.neg_lo), min(a.hi, b.hi)};
}

// Arithmetic.

template <class L>
ABOUND_INLINE Interval<L> operator-(const Interval<L>& a) {
  return {a.hi, a.neg_lo};
}
template <class L>
ABOUND_INLINE Interval<L> negated_if(const MaskOf<L>& mask, const Interval<L>& a) {
  return select(mask, -a, a);
}
template <class L>
ABOUND_INLINE Interval<L> operator+(const Interval<L>& a, const Interval<L>& b) {
  return {a.neg_lo + b.neg_lo, a.hi + b.hi};
}
template <class L>
ABOUND_INLINE Interval<L> operator-(const Interval<L>& a, const Interval<L>& b) {
  return a + -b;
}

// Turns the NaN of 0 * inf into 0.
template <class L>
ABOUND_INLINE L zero_if_nan(const L& x) {
  return select(x == x, x, L(0.0));  // NOLINT(misc-redundant-expression)
}

// x*y is linear in x, so its extremes have x at an end, and that end's sign picks the end of b:
//   x < 0:  greatest x*b.lo, least x*b.hi        x >= 0:  greatest x*b.hi, least x*b.lo
// `max` drops a NaN in its first operand, the product with a.lo. That product is then 0, and the
// other one is no less: either a.lo = 0 and it is a.hi >= 0 times the same +inf, or a.lo = -inf
// meets an end of b that is 0, and then a.hi meets that end or, being >= 0, one that is >= 0.
template <class L>
ABOUND_INLINE Interval<L> operator*(const Interval<L>& a, const Interval<L>& b) {
  auto lo_negative = a.neg_lo > L(0.0);
  auto hi_negative = a.hi < L(0.0);
  L lo_size = abs(a.neg_lo);
  L hi_size = abs(a.hi);
  return {max(lo_size * select(lo_negative, b.hi, b.neg_lo),
              zero_if_nan(hi_size * select(hi_negative, b.hi, b.neg_lo))),
          max(lo_size * select(lo_negative, b.neg_lo, b.hi),
              zero_if_nan(hi_size * select(hi_negative, b.neg_lo, b.hi)))};
}

// On single doubles each `select` would be a branch.
ABOUND_INLINE Interval<double> operator*(const Interval<double>& a, const Interval<double>& b) {
  using Both = Interval<Lanes<2>>;
  const Both product = Both{a.neg_lo, a.hi} * Both{b.neg_lo, b.hi};
  return {product.neg_lo.v[0], product.hi.v[0]};
}

// a*z for a z that contains 0. So does the product, which also disposes of NaNs.
template <class L>
ABOUND_INLINE Interval<L> times_straddling(const Interval<L>& a, const Interval<L>& z) {
  return {max(a.neg_lo * z.hi, max(a.hi * z.neg_lo, L(0.0))),
          max(a.neg_lo * z.neg_lo, max(a.hi * z.hi, L(0.0)))};
}

// a*[0, reach] for reach >= 0.
template <class L>
ABOUND_INLINE Interval<L> times_up_to(const Interval<L>& a, const L& reach) {
  return {max(a.neg_lo * reach, L(0.0)), max(a.hi * reach, L(0.0))};
}

// a*b for a, b >= 0. It must not pair [0, 0] with an unbounded factor.
template <class L>
ABOUND_INLINE Interval<L> times_nonnegative(const Interval<L>& a, const Interval<L>& b) {
  return {a.neg_lo * b.lo(), a.hi * b.hi};
}

// a*c for 0 < c.lo and c.hi < inf.
template <class L>
ABOUND_INLINE Interval<L> times_positive(const Interval<L>& a, const Interval<L>& c) {
  L least = c.lo();
  return {max(a.neg_lo * least, a.neg_lo * c.hi), max(a.hi * least, a.hi * c.hi)};
}

// a*c and a/c for a number with 0 < c < inf.
template <class L>
ABOUND_INLINE Interval<L> scale_up(const Interval<L>& a, const L& c) {
  return {a.neg_lo * c, a.hi * c};
}
template <class L>
ABOUND_INLINE Interval<L> scale_down(const Interval<L>& a, const L& c) {
  return {a.neg_lo / c, a.hi / c};
}

// The hull of x/y over x in a and y != 0 in b; the whole line if b is [0, 0].
// With b moved to the side y >= 0, a positive end of a is divided by b.lo and another by b.hi.
// That never gives inf/inf, since b.lo and a negative end are finite, nor 0/0.
template <class L>
ABOUND_INLINE Interval<L> operator/(const Interval<L>& a, const Interval<L>& b) {
  auto negative = b.hi <= L(0.0);
  Interval<L> x = select(negative, -a, a);
  Interval<L> y = select(negative, -b, b);
  L least = abs(y.neg_lo);
  Interval<L> quotient = {x.neg_lo / select(x.neg_lo > L(0.0), least, y.hi),
                          x.hi / select(x.hi > L(0.0), least, y.hi)};
  auto unbounded = (y.neg_lo > L(0.0) && magnitude(a) > L(0.0)) || y.hi == L(0.0);
  return select(unbounded, Interval<L>::whole(), quotient);
}

template <class L>
ABOUND_INLINE Interval<L> square(const Interval<L>& a) {
  L least = mignitude(a);
  L greatest = magnitude(a);
  return {-least * least, greatest * greatest};
}

template <class L>
ABOUND_INLINE Interval<L> abs(const Interval<L>& a) {
  return Interval<L>::between(mignitude(a), magnitude(a));
}
template <class L>
ABOUND_INLINE Interval<L> max(const Interval<L>& a, const Interval<L>& b) {
  return {min(a.neg_lo, b.neg_lo), max(a.hi, b.hi)};
}
template <class L>
ABOUND_INLINE Interval<L> min(const Interval<L>& a, const Interval<L>& b) {
  return {max(a.neg_lo, b.neg_lo), min(a.hi, b.hi)};
}

}  // namespace abound::runtime
