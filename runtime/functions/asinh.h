// The inverse hyperbolic sine.
#pragma once

#include "runtime/enclosure/series.h"
#include "runtime/enclosure/turning_table.h"

namespace abound::runtime::functions {

struct Asinh : Tabulated<Asinh> {
  // D_(n+1) is a polynomial of degree n over a power of sqrt(1 + y^2).
  static constexpr int most_turns(int n) { return n; }

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {asinh_at(x)};
  }

  // With y + i = r e^(it), F' = (y + i)^(-1/2) (y - i)^(-1/2) gives (m + 1) D_(m+1) = (-1)^m
  // r^-(m+1) times the sum of a_k a_(m-k) cos((m - 2k) t). That is Legendre's P_m(cos t), whose own
  // recurrence would widen intervals by up to 1 + sqrt 2 at each step.
  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Interval<L> y = proper(s.y);
    // The second bound holds where the square overflows.
    Interval<L> radius =
        intersect(sqrt_over(exactly<L>(1.0) + square(y)), abs(y) + Interval<L>::between(0.0, 1.0));
    Interval<L> inverse = reciprocal(radius);
    Coefficients<L> cosines(n);
    multiple_angles<L>(clamp(y * inverse, -1.0, 1.0), n - 1, cosines);
    Coefficients<L> a(n);
    inverse_root_coefficients<L>(exactly<L>(1.0), n - 1, a);
    Interval<L> size = d[1] = inverse;
    for (int m = 1; m < n; ++m) {
      Interval<L> sum = exactly<L>(0.0);
      for (int k = 0; 2 * k < m; ++k) {
        sum = sum + times_positive(cosines[m - 2 * k], times_nonnegative(a[k], a[m - k]));
      }
      sum = m % 2 == 0 ? sum + sum + times_nonnegative(a[m / 2], a[m / 2]) : -(sum + sum);
      size = times_nonnegative(size, inverse);
      d[m + 1] = divided(sum * size, m + 1);
    }
  }

  template <class S>
  static S exact(const S& y) {
    return y.primitive(Elementary::Asinh, 0, [](const S& t) { return (1 + t * t).power(-1, 2); });
  }

 private:
  // Makes c[j] hold cos(j t) for 1 <= j <= n. Each comes from its halves, so it widens by only j^2.
  template <class L>
  ABOUND_INLINE static void multiple_angles(const Interval<L>& cosine, int n, Interval<L>* c) {
    c[1] = cosine;
    for (int j = 2; j <= n; ++j) {
      c[j] = j % 2 == 0 ? times(square(c[j / 2]), 2) - exactly<L>(1.0)
                        : clamp(times(c[j / 2] * c[j / 2 + 1], 2) - cosine, -1.0, 1.0);
    }
  }
};

}  // namespace abound::runtime::functions
