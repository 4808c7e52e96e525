// What sin and cos share: F'' = -F. The by-product u is F'.
#pragma once

#include "runtime/enclosure/series.h"

namespace abound::runtime::functions {

struct Wave : Smooth {
  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    linear_series<-1>(s.u, n, d);
  }

  // sin(y + turns * pi/2), in exact arithmetic.
  template <class S>
  static S exact_wave(const S& y, int turns) {
    auto sine = y.symbol(Elementary::Sin), cosine = y.symbol(Elementary::Cos);
    const auto quarters = (y.at() * 2 * S::pi().at().reciprocal()).rational();
    if (const auto whole = quarters ? quarters->to_integer() : std::nullopt) {
      sine = 0;
      cosine = 1;
      turns += *whole % 4 + 4;
    }
    return y.periodic({sine, cosine, sine * -1, cosine * -1}, turns);
  }

  // Crests and troughs of the n-th derivative alternate at a distance of pi. A segment no longer
  // than that holds a crest only if it rises at its start and falls at its end, and is positive at
  // the nearer end. One up to twice as long holds none if it falls at its start and rises at its
  // end.
  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    Interval<L> level = hull(derivative(lo, n), derivative(hi, n));
    Interval<L> start = derivative(lo, n + 1);
    Interval<L> end = derivative(hi, n + 1);
    L length = width(span(lo, hi));
    L half_period = pi<L>().lo();
    auto brief = length <= half_period;
    auto full = !(length * L(0.5) <= half_period);
    auto passes = [&](const L& rise, const L& fall, const L& height)
                      __attribute__((always_inline)) {
                        return full || (rise > L(0.0) && fall > L(0.0) && height > L(0.0)) ||
                               (!brief && (rise > L(0.0) || fall > L(0.0)));
                      };
    auto crest = passes(start.hi, end.neg_lo, level.hi);
    auto trough = passes(start.neg_lo, end.hi, level.neg_lo);
    L amplitude = inverse_factorial<L>(n).hi;
    return {{select(trough, amplitude, L(-infinity)), select(crest, amplitude, L(-infinity))},
            crest || trough,
            crest && trough};
  }

  template <class L>
  ABOUND_INLINE static void complete(Sample<L>& s, const Sample<L>& lo, const Sample<L>& hi) {
    s.u = hull(s.u, turns(1, lo, hi).values);
  }

  // Both F and F' have slopes of at most 1.
  template <class L>
  ABOUND_INLINE static void stretch(Sample<L>& s, const L& w) {
    Interval<L> drift = {w, w};
    Interval<L> slope = s.u + times_up_to(drift - s.value, w);
    s.value = clamp(s.value + times_up_to(slope, w), -1.0, 1.0);
    s.u = slope;
  }

 private:
  template <class L>
  ABOUND_INLINE static Interval<L> derivative(const Sample<L>& s, int n) {
    Interval<L> size = n % 2 == 0 ? s.value : s.u;
    return n % 4 < 2 ? size : -size;
  }
};

}  // namespace abound::runtime::functions
