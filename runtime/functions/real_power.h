// x^p for x >= 0 and any interval p, with 0^0 = 1. The by-product u is p.
#pragma once

#include "runtime/enclosure/series.h"
#include "runtime/functions/exp.h"
#include "runtime/functions/log.h"

namespace abound::runtime::functions {

struct RealPower : Smooth {
  static constexpr const char* requirement =
      "at least 0, and greater than 0 if the exponent is negative";
  static constexpr Sign sign = Sign::NonNegative;
  static constexpr Domain domain = {.lo = 0};
  static constexpr bool has_exponent = true;

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x, const Interval<L>& p) {
    Interval<L> value = exp_over(p * log_at(x));
    return {select(x == L(0.0), power_at_infinity(-p), value), p};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    power_series(s.y, s.u, n, d);
  }

  template <class L>
  ABOUND_INLINE static L clearance(const Sample<L>& s, int k) {
    return select(s.u.lo() < L(k) && s.u.hi >= L(0.0), s.y.lo(), L(infinity));
  }

  template <class L>
  ABOUND_INLINE static Coverage<L> coverage(const Interval<L>& range, const Interval<L>& p) {
    return {range.neg_lo < L(0.0) || (range.neg_lo <= L(0.0) && p.neg_lo <= L(0.0)),
            range.hi < L(0.0) || (range.hi <= L(0.0) && p.hi < L(0.0))};
  }

  template <class S>
  static S exact(const S& y, const S& p) {
    const auto fixed = p.at().rational();
    if (fixed && !p.varies()) return y.power(*fixed);
    if (!(y.at().rational() > 0)) return (y + p).singular();
    // A rational part of the exponent is taken apart, so that 2^4 is 16 and not exp(4 log 2).
    const auto part = fixed.value_or(0);
    return y.power(part) * Exp::exact((p - part) * Log::exact(y));
  }
};

}  // namespace abound::runtime::functions
