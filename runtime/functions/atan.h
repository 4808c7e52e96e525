// The inverse tangent.
#pragma once

#include "runtime/enclosure/turning_table.h"

namespace abound::runtime::functions {

struct Atan : Tabulated<Atan> {
  // D_(n+1) is a polynomial of degree n over a power of 1 + y^2.
  static constexpr int most_turns(int n) { return n; }

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {atan_at(x)};
  }

  // D_j = (-1)^(j-1) Im(w^j) / j for w = 1 / (y - i). Each complex product of intervals widens by
  // up to sqrt 2, so a power is made from its halves and not from the one before.
  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Interval<L> y = proper(s.y);
    Coefficients<L> real(n);
    d[1] = reciprocal(exactly<L>(1.0) + square(y));
    L largest_real = min(L(1.0) / abs(mignitude(y)), L(0.5));
    real[1] = intersect(y * d[1], {largest_real, largest_real});
    for (int j = 2; j <= n; ++j) {
      int a = j / 2;
      int b = j - a;
      d[j] = a == b ? times(real[a] * d[a], 2) : real[a] * d[b] + d[a] * real[b];
      if (2 * j > n + 1) continue;
      real[j] = a == b ? square(real[a]) - square(d[a]) : real[a] * real[b] - d[a] * d[b];
    }
    for (int j = 2; j <= n; ++j) d[j] = divided(j % 2 == 0 ? -d[j] : d[j], j);
  }

  template <class S>
  static S exact(const S& y) {
    return y.primitive(Elementary::Atan, 0, [](const S& t) { return (1 + t * t).power(-1); });
  }
};

}  // namespace abound::runtime::functions
