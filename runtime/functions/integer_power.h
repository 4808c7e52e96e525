// x^p for an integer p that all lanes share. The by-product u is p.
#pragma once

#include "runtime/enclosure/series.h"

namespace abound::runtime::functions {

struct IntegerPower : Smooth {
  static constexpr const char* requirement = "other than 0";
  static constexpr bool has_exponent = true;
  static constexpr bool is_slight = true;
  // At k = 2 only an even p has a turning point.
  static constexpr bool even_curvature = true;

  // Products and one quotient, so that exact powers are exact. The sign of a zero x tells from
  // which side a pole is reached.
  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x, const Interval<L>& parameter) {
    std::int64_t p = exponent(parameter);
    Interval<L> size = power(proper(Interval<L>::point(abs(x))), p < 0 ? -p : p);
    if (p < 0) size = reciprocal(size);
    if (p % 2 == 0) return {size, parameter};
    return {negated_if<L>((p < 0 ? L(1.0) / x : x) < L(0.0) || x < L(0.0), size), parameter};
  }

  // For p > 0, D_j = C(p, j) y^(p - j) needs no division by y.
  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    std::int64_t p = exponent(s.u);
    if (p < 0) {
      power_series(s.y, s.u, n, d);
      // That gives the limits from above, and the pole may be reached from below.
      auto pole = magnitude(s.y) == L(0.0);
      for (int j = 1; j <= n; ++j) d[j] = select(pole, Interval<L>::whole(), d[j]);
      return;
    }
    int last = p < n ? static_cast<int>(p) : n;
    for (int j = last + 1; j <= n; ++j) d[j] = exactly<L>(0.0);
    Interval<L> binomial = exactly<L>(1.0);
    for (int j = 1; j <= last; ++j) {
      d[j] = binomial = divided(scale_up(binomial, L(static_cast<double>(p - j + 1))), j);
    }
    Interval<L> y = proper(s.y);
    Interval<L> y_squared = square(y);
    Interval<L> even_power = power(y_squared, (p - last) / 2);
    for (int j = last; j > 0; --j) {
      if ((p - j) % 2 == 0) {
        d[j] = d[j] * even_power;
      } else {
        d[j] = d[j] * (y * even_power);
        even_power = times_nonnegative(even_power, y_squared);
      }
    }
  }

  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    std::int64_t p = exponent(lo.u);
    auto zero = straddles_zero(span(lo, hi));
    if (p < 0) {
      return Turns<L>::singularity(zero,
                                   n == 0 && p % 2 == 0 ? beyond_all<L>() : Interval<L>::whole());
    }
    if (p <= n || (p - n) % 2 != 0) return {};
    return Turns<L>::trough(zero, exactly<L>(0.0));
  }

  template <class L>
  ABOUND_INLINE static int last_order(const Sample<L>& s) {
    std::int64_t p = exponent(s.u);
    return p >= 0 && p < endless ? static_cast<int>(p) : endless;
  }

  template <class L>
  ABOUND_INLINE static Coverage<L> coverage(const Interval<L>& range, const Interval<L>& p) {
    auto negative = p.hi < L(0.0);
    return {!(negative && contains_zero(range)), negative && magnitude(range) == L(0.0)};
  }

  // A lower end of 0 becomes +0, and an upper one -0.
  template <class L>
  ABOUND_INLINE static Interval<L> clip(const Interval<L>& range) {
    return {select(range.neg_lo == L(0.0), L(-0.0), range.neg_lo),
            select(range.hi == L(0.0), L(-0.0), range.hi)};
  }

  template <class S>
  static S exact(const S& y, const S& p) {
    return y.power(*p.at().rational());
  }

 private:
  template <class L>
  ABOUND_INLINE static std::int64_t exponent(const Interval<L>& parameter) {
    double p = 0;
    if constexpr (is_lanes<L>) {
      p = parameter.hi.v[0];
    } else {
      p = parameter.hi.to_double(Rounding::Up);
    }
    return runtime::abs(p) <= 0x1p53 ? static_cast<std::int64_t>(p) : 1;
  }
};

}  // namespace abound::runtime::functions
