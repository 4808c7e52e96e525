// The last coefficient of a Taylor enclosure: the range of r(y) = (F(y) - T(y)) / (y - y0)^k, where
// T is the Taylor polynomial of degree k - 1 at y0.
//
// r is D_k averaged k times, each time by a weighted running mean from y0. A running mean has a
// local maximum only if what it averages has one at least as high, and likewise for minima. So on
// [a, b], r lies in the hull of r(a), r(b) and the turning values of D_k in the hull of y0, a and
// b.
#pragma once

#include "runtime/enclosure/ranges.h"

namespace abound::runtime::functions {

// r at one end of the range.
template <class L>
struct End {
  const Sample<L>& sample;
  Interval<L> offset;   // From the center.
  Interval<L> inverse;  // Of the offset's size.
  MaskOf<L> divisible;  // Whether `inverse` is bounded and positive.
  Interval<L> r;
  MaskOf<L> noisy;  // Whether `r` is too wide to use as it is.

  ABOUND_INLINE End(const Sample<L>& at, const Sample<L>& center)
      : sample(at), offset(at.y - center.y), noisy() {
    Interval<L> size = abs(offset);
    inverse = {L(-1.0) / size.hi, L(1.0) / size.lo()};
    divisible = size.lo() > L(0x1p-1000) && size.hi < L(infinity);
  }

  // (value - sum of coefficient(j) * offset^j) / offset^terms. Dividing at each step, unlike
  // dividing by the power, overflows only if the result does.
  template <class Coefficient>
  ABOUND_INLINE Interval<L> quotient(Interval<L> value, int terms, Coefficient coefficient) const {
    auto before = offset.hi < L(0.0);
    for (int j = 0; j < terms; ++j) {
      value = times_positive(negated_if<L>(before, value - coefficient(j)), inverse);
    }
    return select(divisible, value, Interval<L>::whole());
  }

  // Has the sign of r'. With q = (F' - T') / offset^(k - 1), r' = (q - k r) / offset.
  Interval<L> trend(const AnyFunction<L>& f, int k, const Interval<L>* d) const {
    Interval<L> local[2];
    expand(f, sample, 1, local);
    Interval<L> q = quotient(local[1], k - 1, [d](int j) { return times(d[j + 1], j + 1); });
    return negated_if<L>(offset.hi < L(0.0), q - times(r, k));
  }
};

template <class L>
struct Remainder {
  const Sample<L>& center;
  const Interval<L>* d;  // The series at the center, to order k.
  int k;
  End<L> a;
  End<L> b;
  Turns<L> turns;

  // The ends of the hull of the center and the range.
  ABOUND_INLINE Sample<L> lowest() const {
    return select(center.y.neg_lo > a.sample.y.neg_lo, center, a.sample);
  }
  ABOUND_INLINE Sample<L> highest() const {
    return select(center.y.hi > b.sample.y.hi, center, b.sample);
  }
  ABOUND_INLINE Interval<L> bound() const { return hull(hull(a.r, b.r), turns.values); }
};

// A running mean has the limit of what it averages. For sin and cos it is 0, which D_k's range
// holds.
template <class L>
void take_limit(const AnyFunction<L>& f, int k, End<L>& end) {
  auto infinite = end.noisy && magnitude(end.sample.y) == L(infinity);
  if (!any(infinite)) return;
  Coefficients<L> limits(k);
  expand(f, end.sample, k, limits + 0);
  end.r = select(infinite, limits[k], end.r);
  end.noisy = end.noisy && !infinite;
}

// If F'' is even and turns only at 0, then r' is 0 only at -y0. There r is (F'(y0) - F'(0)) / 2 y0,
// the mean of D_2 from 0 to y0. Returns the lanes where this holds.
template <class L>
ABOUND_INLINE MaskOf<L> use_symmetry(const AnyFunction<L>& f, Remainder<L>& s) {
  const Interval<L>& y0 = s.center.y;
  Interval<L> range = span(s.a.sample, s.b.sample);
  auto applies = s.turns.some && !s.turns.several && straddles_zero(hull(range, y0));
  Interval<L> mean = (s.d[1] - exactly<L>(f.slope_at_zero)) / (y0 + y0);
  mean = select(contains_zero(y0), Interval<L>::whole(), mean);
  mean = intersect(mean, hull(s.turns.values, s.d[2]));
  s.turns.values =
      select(applies, select(overlaps(-y0, range), mean, nothing<L>()), s.turns.values);
  return applies;
}

// If D_k turns once, r does so at most once, and usually much further out. It has no maximum in the
// range if it still rises at b or already falls at a.
template <class L>
ABOUND_INLINE void use_trends(const AnyFunction<L>& f, Remainder<L>& s, const MaskOf<L>& lanes) {
  Interval<L> start = s.a.trend(f, s.k, s.d);
  Interval<L> end = s.b.trend(f, s.k, s.d);
  auto no_maximum = lanes && (end.neg_lo < L(0.0) || start.hi < L(0.0));
  auto no_minimum = lanes && (end.hi < L(0.0) || start.neg_lo < L(0.0));
  s.turns.values = {select(no_minimum, L(-infinity), s.turns.values.neg_lo),
                    select(no_maximum, L(-infinity), s.turns.values.hi)};
}

// r(y0 + h) is the sum of D_(k+i)(y0) h^i over i < m, plus h^m times a value that D_(k+m) takes on
// the way. This does not cancel. `across` asks for it on the whole range, not only at noisy ends.
template <class F, class L>
ABOUND_INLINE Interval<L> use_tail(const F& f, Remainder<L>& s, const MaskOf<L>& across) {
  int terms = tail_terms(s.k);
  int order = s.k + terms;
  // A side that is not needed is left out, since it may reach far, or to a singularity.
  auto both = across || !overlaps(s.center.y, span(s.a.sample, s.b.sample));
  Sample<L> lo = select(both || s.a.noisy, s.lowest(), s.center);
  Sample<L> hi = select(both || s.b.noisy, s.highest(), s.center);
  Coefficients<L> series(order);
  // One series over the segment overestimates, and the more so the higher the order.
  if (s.k <= 12 || order > f.known_order) {
    expand(f, cover(f, lo, hi), order, series + 0);
  } else {
    Coefficients<L> other(order);
    expand(f, lo, order, series + 0);
    expand(f, hi, order, other + 0);
    for (int n : {s.k, order})
      series[n] = hull(hull(series[n], other[n]), f.turns(n, lo, hi).values);
  }
  Interval<L> lagrange = series[s.k];
  expand(f, s.center, order - 1, series + 0);
  auto tail = [&](const Interval<L>& h) __attribute__((always_inline)) {
    return intersect(horner<L>(series + s.k, terms, proper(h)), lagrange);
  };

  s.a.r = select(s.a.noisy, intersect(s.a.r, tail(s.a.offset)), s.a.r);
  s.b.r = select(s.b.noisy, intersect(s.b.r, tail(s.b.offset)), s.b.r);
  if (!any(across)) return s.bound();
  Interval<L> below = {max(s.a.offset.neg_lo, L(0.0)), L(0.0)};
  Interval<L> above = {L(0.0), max(s.b.offset.hi, L(0.0))};
  return select(across, intersect(s.bound(), hull(tail(below), tail(above))), s.bound());
}

// Narrows the bound in the lanes that have a noisy end or a turning point. It takes a copy, so that
// the caller's can live in registers.
template <class L>
[[gnu::noinline]] Interval<L> refine(const AnyFunction<L>& f, Remainder<L> s) {
  take_limit(f, s.k, s.a);
  take_limit(f, s.k, s.b);
  auto single = s.turns.some && !s.turns.several;
  if (s.k == 2 && f.even_curvature && any(single)) single = single && !use_symmetry(f, s);
  if (any(single)) use_trends(f, s, single);

  auto noisy = s.a.noisy || s.b.noisy;
  auto across = s.turns.some && noisy;
  if (s.k > 2) across = across || width(s.bound()) > width(hull(s.a.r, s.b.r));
  return any(noisy || across) ? use_tail(f, s, across) : s.bound();
}

// Near convergence a solver's regions are all narrow, so its degree gets a tail of its own.
template <class F, class L>
ABOUND_INLINE Interval<L> refine(const KnownFunction<F, L>& f, Remainder<L>& s) {
  bool only_noisy = !any(s.turns.some || !is_bounded(span(s.a.sample, s.b.sample)));
  return only_noisy ? use_tail(f, s, MaskOf<L>{}) : refine(f.erased(), s);
}

// For a polynomial of low degree the whole tail is cheap, and exact.
inline constexpr int longest_exact_tail = 8;

template <class F, class L>
ABOUND_INLINE void evaluate_ends(const F& f, Remainder<L>& s) {
  if (int last = f.last_order(s.center); last <= s.k + longest_exact_tail) {
    s.a.r = s.b.r = s.d[s.k];
    if (last <= s.k) return;
    Coefficients<L> series(last);
    expand(f, s.center, last, series + 0);
    s.a.r = horner<L>(series + s.k, last - s.k, proper(s.a.offset));
    s.b.r = horner<L>(series + s.k, last - s.k, proper(s.b.offset));
    return;
  }
  auto coefficient = [&s](int j) __attribute__((always_inline)) { return s.d[j]; };
  const Interval<L>& at_center = s.d[s.k];
  auto a_central = contains_zero(s.a.offset);
  auto b_central = contains_zero(s.b.offset);
  s.a.r = select(a_central, at_center, s.a.quotient(s.a.sample.value, s.k, coefficient));
  s.b.r = select(b_central, at_center, s.b.quotient(s.b.sample.value, s.k, coefficient));
  L tolerance = max(mignitude(s.a.r - at_center), mignitude(s.b.r - at_center)) * L(0x1p-8);
  s.a.noisy = !a_central && !(width(s.a.r) <= tolerance);
  s.b.noisy = !b_central && !(width(s.b.r) <= tolerance);
}

// Makes d[0..k] a Taylor enclosure between two samples, for every point of the center, except in
// the lanes that it returns: there a singularity is in the way.
template <class F, class L>
ABOUND_INLINE MaskOf<L> taylor_form(const F& f, const Sample<L>& center, const Sample<L>& lo,
                                    const Sample<L>& hi, int k, Interval<L>* d) {
  expand(f, center, k, d);
  Remainder<L> s = {center, d, k, {lo, center}, {hi, center}};
  evaluate_ends(f, s);
  if (f.has_turns) s.turns = find_turns(f, k, s.lowest(), s.highest());
  d[k] = any(s.a.noisy || s.b.noisy || s.turns.some) ? refine(f, s) : s.bound();
  return s.turns.broken;
}

template <class L>
[[gnu::noinline]] MaskOf<L> any_taylor_form(const AnyFunction<L>& f, const Sample<L>& center,
                                            const Sample<L>& lo, const Sample<L>& hi, int k,
                                            Interval<L>* d) {
  return taylor_form(f, center, lo, hi, k, d);
}

}  // namespace abound::runtime::functions
