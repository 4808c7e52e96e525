// The tangent. The by-product u is the cosine.
#pragma once

#include "runtime/enclosure/series.h"
#include "runtime/functions/cos.h"
#include "runtime/functions/sin.h"

namespace abound::runtime::functions {

struct Tan : Smooth {
  static constexpr const char* requirement = "other than an odd multiple of pi/2";
  static constexpr bool has_poles = true;

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    auto [sine, cosine] = sincos_at(x);
    return {sine / cosine, cosine};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    riccati_series<1>(exactly<L>(1.0) + square(s.value), s.value + s.value, n, d);
  }

  // D_n is a polynomial in tan with no negative coefficient, even for odd n and odd for even n.
  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    // The cosine's zeros are pi apart, so a shorter segment holds one only if the sign changes.
    auto same_sign = max(lo.u.neg_lo, hi.u.neg_lo) < L(0.0) || max(lo.u.hi, hi.u.hi) < L(0.0);
    auto pole = !(same_sign && width(span(lo, hi)) <= pi<L>().lo());
    Turns<L> found = Turns<L>::singularity(pole, Interval<L>::whole());
    auto zero = lo.value.neg_lo > L(0.0) && hi.value.hi > L(0.0);
    if (n % 2 != 0 && any(zero)) {
      found.values = hull(found.values, Turns<L>::trough(zero, at_zero<L>(n)).values);
      found.some = found.some || zero;
    }
    return found;
  }

  template <class S>
  static S exact(const S& y) {
    return Sin::exact(y) / Cos::exact(y);
  }

 private:
  template <class L>
  [[gnu::noinline]] static Interval<L> at_zero(int n) {
    Coefficients<L> d(n);
    riccati_series<1, L>(exactly<L>(1.0), exactly<L>(0.0), n, d);
    return d[n];
  }
};

}  // namespace abound::runtime::functions
