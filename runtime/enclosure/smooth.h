// What a smooth function states about itself. D_n is its n-th derivative over n!.
#pragma once

#include "runtime/enclosure/arithmetic.h"

namespace abound::runtime::functions {

// F at a point, or over a segment. At an infinite point or a pole it holds the limits.
template <class L>
struct Sample {
  Interval<L> value;
  // By-products of the value that the series needs. Each function says what they are.
  Interval<L> u;
  Interval<L> v;
  // The argument, which the generic code fills in. It may be a point at infinity.
  Interval<L> y;
};

template <class L>
ABOUND_INLINE Sample<L> select(const MaskOf<L>& m, const Sample<L>& a, const Sample<L>& b) {
  return {select(m, a.value, b.value), select(m, a.u, b.u), select(m, a.v, b.v),
          select(m, a.y, b.y)};
}

template <class L>
ABOUND_INLINE Sample<L> hull(const Sample<L>& a, const Sample<L>& b) {
  return {hull(a.value, b.value), hull(a.u, b.u), hull(a.v, b.v), hull(a.y, b.y)};
}

// The segment from one sample to another.
template <class L>
ABOUND_INLINE Interval<L> span(const Sample<L>& lo, const Sample<L>& hi) {
  return {lo.y.neg_lo, hi.y.hi};
}

// The local extrema of D_n strictly inside a segment. Each mask errs towards true.
template <class L>
struct Turns {
  // hi is at least each local maximum and lo at most each local minimum, or -inf and inf if none.
  Interval<L> values = nothing<L>();
  MaskOf<L> some = {};
  MaskOf<L> several = {};
  // A pole or an infinite slope is inside. `values` then bounds D_n's limits there.
  MaskOf<L> broken = {};

  // One minimum, where `inside`.
  ABOUND_INLINE static Turns trough(const MaskOf<L>& inside, const Interval<L>& value) {
    return {{select(inside, value.neg_lo, L(-infinity)), L(-infinity)}, inside};
  }
  ABOUND_INLINE static Turns singularity(const MaskOf<L>& inside, const Interval<L>& limits) {
    return {select(inside, limits, nothing<L>()), inside, inside, inside};
  }
};

template <class L>
ABOUND_INLINE Turns<L> either(const Turns<L>& a, const Turns<L>& b) {
  return {hull(a.values, b.values), a.some || b.some, a.several || b.several || (a.some && b.some),
          a.broken || b.broken};
}

// How much of a range is proven to be in the domain.
template <class L>
struct Coverage {
  MaskOf<L> all;
  MaskOf<L> none;
};

// The base of a smooth function. The function must add
//
//   Sample<L> at(const L& x)
//       F at a point of the domain's closure. A power takes its exponent as well.
//   void series(const Sample<L>& s, int n, Interval<L>* d)
//       Given d[0] = s.value and n >= 1, makes d[1..n] hold D_1..D_n at every point of s.y.
//   S exact(const S& y)
//       F of a series in exact arithmetic, whose operations are in ir/exact/series.h.
//
// and it hides those of the following defaults that are not true of it.
struct Smooth {
  // As in ElementaryFacts.
  static constexpr const char* requirement = "";
  static constexpr Sign sign = Sign::Unknown;
  static constexpr bool has_exponent = false;

  static constexpr Domain domain = {};
  // Whether the domain also lacks the points that `turns` reports as broken.
  static constexpr bool has_poles = false;

  // The turning points of D_n between two samples, for n <= known_order.
  static constexpr int known_order = max_enclosure_degree;
  template <class L>
  ABOUND_INLINE static Turns<L> turns(int /*n*/, const Sample<L>& /*lo*/, const Sample<L>& /*hi*/) {
    return {};
  }

  // `s` is the hull of two samples. Adds the extrema that the by-products have between them.
  template <class L>
  ABOUND_INLINE static void complete(Sample<L>& /*s*/, const Sample<L>& /*lo*/,
                                     const Sample<L>& /*hi*/) {}

  // The distance from s.y to the nearest point where F is finite and D_k is not.
  template <class L>
  ABOUND_INLINE static L clearance(const Sample<L>& /*s*/, int /*k*/) {
    return L(infinity);
  }

  // The degree, if F is a polynomial.
  static constexpr int endless = 1 << 30;
  template <class L>
  ABOUND_INLINE static int last_order(const Sample<L>& /*s*/) {
    return endless;
  }

  // Whether F'' is even, and if so F'(0).
  static constexpr bool even_curvature = false;
  static constexpr double slope_at_zero = 0;

  // Whether F costs so much that code of its own for the default degree would gain nothing, and
  // that `turns` should not be asked for each of many orders.
  static constexpr bool is_bulky = false;

  // Whether F costs so little that its samples are inlined, and degree 1 has its own code too.
  static constexpr bool is_slight = false;

  // Four more have no default.
  //
  //   Sign sufficient_sign
  //       As in ElementaryFacts, where `domain` does not show it.
  //   Coverage<L> coverage(const Interval<L>& range, const Interval<L>& parameter)
  //       For a domain that `domain` only encloses.
  //   Interval<L> clip(const Interval<L>& range)
  //       For ends that need more than to be moved into `domain`.
  //   void stretch(Sample<L>& s, const L& w)
  //       Makes the sample at x hold up to x + w, for w <= thin, more cheaply than a second `at`.
};

template <class F, class L>
ABOUND_INLINE Sample<L> sample_in_place(const L& x, const Interval<L>& parameter) {
  Sample<L> s = [&]() __attribute__((always_inline)) {
    if constexpr (requires { F::at(x); }) {
      return F::at(x);
    } else {
      return F::at(x, parameter);
    }
  }();
  s.y = Interval<L>::point(x);
  return s;
}

template <class F, class L>
[[gnu::noinline]] Sample<L> sample(const L& x, const Interval<L>& parameter) {
  return sample_in_place<F>(x, parameter);
}

template <class F, class L>
ABOUND_INLINE void expand(const F& f, const Sample<L>& s, int n, Interval<L>* d) {
  d[0] = s.value;
  if (n > 0) f.series(s, n, d);
}

}  // namespace abound::runtime::functions
