// The exponential.
#pragma once

#include "runtime/enclosure/series.h"

namespace abound::runtime::functions {

struct Exp : Smooth {
  static constexpr Sign sign = Sign::Positive;
  static constexpr bool is_slight = true;

  template <class L>
  ABOUND_INLINE static Sample<L> at(const L& x) {
    return {exp_at(x)};
  }

  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    linear_series<0>(s.value, n, d);
  }

  // e^w <= 1 + w (1 + thin).
  template <class L>
  ABOUND_INLINE static void stretch(Sample<L>& s, const L& w) {
    constexpr double growth = 1 + thin;
    s.value.hi = s.value.hi + s.value.hi * (w * L(growth));
  }

  template <class S>
  static S exact(const S& y) {
    const auto value = y.at().is_zero() ? 1 : y.symbol(Elementary::Exp);
    return y.periodic({value, value, value, value});
  }
};

}  // namespace abound::runtime::functions
