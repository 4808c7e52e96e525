// The ranges of a smooth function and its derivatives: their values at the ends and where they
// turn.
#pragma once

#include "runtime/enclosure/handles.h"

namespace abound::runtime::functions {

template <class F, class L>
ABOUND_INLINE Coverage<L> coverage(const Interval<L>& range, const Interval<L>& parameter) {
  constexpr Domain domain = F::domain;
  if constexpr (requires { F::coverage(range, parameter); }) {
    return F::coverage(range, parameter);
  } else if constexpr (domain.lo == -infinity && domain.hi == infinity) {
    return {!MaskOf<L>{}, {}};
  } else {
    auto above = [](const L& x) __attribute__((always_inline)) {
      return F::domain.open ? x > L(F::domain.lo) : x >= L(F::domain.lo);
    };
    auto below = [](const L& x) __attribute__((always_inline)) {
      return F::domain.open && F::domain.hi < infinity ? x < L(F::domain.hi) : x <= L(F::domain.hi);
    };
    return {above(range.lo()) && below(range.hi), !above(range.hi) || !below(range.lo())};
  }
}

template <class F, class L>
ABOUND_INLINE Interval<L> clip(const Interval<L>& range) {
  if constexpr (requires { F::clip(range); }) {
    return F::clip(range);
  } else if constexpr (F::domain.lo == -infinity && F::domain.hi == infinity) {
    return range;
  } else {
    return clamp(range, F::domain.lo, F::domain.hi);
  }
}

// The sample over the segment between two samples.
template <class F, class L>
ABOUND_INLINE Sample<L> cover(const F& f, const Sample<L>& lo, const Sample<L>& hi) {
  Sample<L> s = hull(lo, hi);
  if (f.has_turns) s.value = hull(s.value, f.turns(0, lo, hi).values);
  f.complete(s, lo, hi);
  return s;
}

template <class L>
[[gnu::noinline]] void extend(const AnyFunction<L>& f, Sample<L>& s, const L& end,
                              const MaskOf<L>& lanes) {
  s = select(lanes, cover(f, s, f.at(end)), s);
}

// The sample over an interval that is likely to be a point, or thin.
template <class F, class L>
ABOUND_INLINE Sample<L> sample_over(const F& f, const Interval<L>& y) {
  Sample<L> s = f.at(y.lo());
  auto spread = y.lo() < y.hi;
  if (!any(spread)) return s;
  if (auto stretch = f.stretcher()) {
    Sample<L> stretched = s;
    stretch(stretched, width(y));
    stretched.y = y;
    auto near = spread && width(y) <= L(thin);
    s = select(near, stretched, s);
    spread = spread && !near;
  }
  if (any(spread)) extend(f.erased(), s, y.hi, spread);
  return s;
}

// Past the known order: D_n turns only where D_(n+1) may be 0. `rough` is the series over the
// segment.
template <class L>
ABOUND_INLINE Turns<L> turns_from_series(const Interval<L>* rough, int n) {
  auto some = straddles_zero(rough[n + 1]);
  return {select(some, rough[n], nothing<L>()), some, some};
}

template <class L>
[[gnu::noinline]] Turns<L> untabulated_turns(const AnyFunction<L>& f, int n, const Sample<L>& lo,
                                             const Sample<L>& hi) {
  Coefficients<L> rough(n + 1);
  expand(f, cover(f, lo, hi), n + 1, rough + 0);
  return turns_from_series<L>(rough, n);
}

template <class F, class L>
ABOUND_INLINE Turns<L> find_turns(const F& f, int n, const Sample<L>& lo, const Sample<L>& hi) {
  return n <= f.known_order ? f.turns(n, lo, hi) : untabulated_turns(f.erased(), n, lo, hi);
}

// Past this order, a bulky function's derivatives come from one series over the segment.
inline constexpr int bulky_known_order = 8;

// Makes results[0..n] hold D_0..D_n between two samples.
template <class L>
[[gnu::noinline]] void derivative_ranges(const AnyFunction<L>& f, const Sample<L>& lo,
                                         const Sample<L>& hi, int n, Interval<L>* results) {
  Coefficients<L> other(n + 1);
  expand(f, lo, n, results);
  expand(f, hi, n, other + 0);
  for (int j = 0; j <= n; ++j) results[j] = hull(results[j], other[j]);
  // A table of doubles would limit the accuracy of a BigFloat. The series over the segment does
  // not.
  bool tabulated = f.known_order < max_enclosure_degree;
  int known_order = f.is_bulky ? bulky_known_order : f.known_order;
  bool rough = n > known_order || (tabulated && !is_lanes<L>);
  if (rough) expand(f, cover(f, lo, hi), n + 1, other + 0);
  for (int j = 0; j <= n && (rough || f.has_turns); ++j) {
    Turns<L> turns = j <= known_order ? f.turns(j, lo, hi) : turns_from_series<L>(other, j);
    results[j] = hull(results[j], turns.values);
    if (rough) results[j] = intersect(results[j], other[j]);
  }
}

template <class L>
[[gnu::noinline]] void enclose_derivatives(const AnyFunction<L>& f, const Interval<L>& clipped,
                                           const Coverage<L>& defined, int n,
                                           Interval<L>* results) {
  derivative_ranges(f, f.at(clipped.lo()), f.at(clipped.hi), n, results);
  if (!any(!defined.all)) return;
  results[0] = select(defined.none, Interval<L>::whole(), results[0]);
  for (int j = 1; j <= n; ++j) results[j] = select(defined.all, results[j], Interval<L>::whole());
}

}  // namespace abound::runtime::functions
