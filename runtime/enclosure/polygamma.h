// The derivatives of log |gamma|. A branch is the part of the line between two neighbouring poles,
// or to the right of 0.
#pragma once

#include "runtime/enclosure/arithmetic.h"

namespace abound::runtime::functions {

// Whether a pole is strictly inside.
template <class L>
ABOUND_INLINE MaskOf<L> crosses_gamma_pole(const Interval<L>& y) {
  return y.lo() < L(0.0) && !(ceil_of(y.hi) - floor_of(y.lo()) <= L(1.0));
}

// For x >= 0, makes sums[s] hold Hurwitz's Z_s(x), the sum of (x + i)^-s over i >= 0, for
// 2 <= s <= n, and Z_1 = -digamma. The first summands are added one by one, which leaves an
// argument that is large enough for the asymptotic series. Each part is monotone in x, or small.
template <class L>
[[gnu::noinline]] void hurwitz_sums(const Interval<L>& x, int n, Interval<L>* sums) {
  const int terms = asymptotic_terms<L>();
  Interval<L> z = x + exactly<L>(terms);
  Interval<L> inverse = reciprocal(z);
  Interval<L> size = exactly<L>(1.0);
  for (int s = 1; s <= n; ++s) {
    Interval<L> integral =
        s > 1 ? divided(size, s - 1) : Interval<L>{log_at(z.hi).hi, log_at(z.lo()).neg_lo};
    size = times_nonnegative(size, inverse);
    Interval<L> rest = times_nonnegative(asymptotic_sum(s, inverse, terms), times(inverse, s));
    sums[s] = integral + times_nonnegative(size, exactly<L>(0.5) + rest);
  }
  for (int i = terms - 1; i >= 0; --i) {
    size = inverse = reciprocal(x + exactly<L>(i));
    for (int s = 1; s <= n; ++s) {
      sums[s] = sums[s] + size;
      size = times_nonnegative(size, inverse);
    }
  }
}

// Makes slopes[j] hold j D_j = (-1)^j Z_j of log |gamma| at every point of y, for 1 <= j <= n.
//
// On a branch from p to p + 1 <= 0, the summands with x + i > 0 make Z_j(x - p). The others are
// the negatives of p + 1 - x, p + 2 - x, ..., -x, and make (-1)^j (Z_j(p + 1 - x) - Z_j(1 - x)).
template <class L>
[[gnu::noinline]] void log_gamma_slopes(const Interval<L>& y, int n, Interval<L>* slopes) {
  using I = Interval<L>;
  I x = proper(y);
  auto singular = crosses_gamma_pole(x) || (x.lo() == x.hi && is_gamma_pole(x.hi));
  auto left = x.lo() < L(0.0) && !singular;
  x = select(singular, exactly<L>(1.0), x);
  hurwitz_sums(select(left, x - I::point(floor_of(x.lo())), x), n, slopes);
  for (int j = 1; j <= n; j += 2) slopes[j] = -slopes[j];
  if (any(left)) {
    Coefficients<L> sums(n);
    hurwitz_sums<L>(exactly<L>(1.0) - x, n, sums);
    for (int j = 1; j <= n; ++j) slopes[j] = select(left, slopes[j] - sums[j], slopes[j]);
    hurwitz_sums<L>(I::point(ceil_of(x.hi)) - x, n, sums);
    for (int j = 1; j <= n; ++j) slopes[j] = select(left, slopes[j] + sums[j], slopes[j]);
  }
  for (int j = 1; j <= n; ++j) slopes[j] = select(singular, I::whole(), slopes[j]);
}

}  // namespace abound::runtime::functions
