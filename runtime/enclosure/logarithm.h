// What the logarithms to a base share: each is a multiple of the natural one.
#pragma once

#include "runtime/functions/log.h"

namespace abound::runtime::functions {

template <int base>
struct Logarithm : Log {
  template <class L>
  ABOUND_INLINE static void series(const Sample<L>& s, int n, Interval<L>* d) {
    Log::series(s, n, d);
    Interval<L> factor = inverse_log<base, L>();
    for (int j = 1; j <= n; ++j) d[j] = times_positive(d[j], factor);
  }

  // At a power of the base, the value is its exponent and not a quotient of two symbols.
  template <class S>
  static S exact(const S& y) {
    auto rest = y.at().rational().value_or(0);
    int exponent = 0;
    for (; rest > 1; ++exponent) rest = rest / base;
    for (; rest.sign() > 0 && rest < 1; --exponent) rest = rest * base;
    const S unit = Log::exact(S(base));
    return rest == 1 ? exponent + Log::exact(y / y.at()) / unit : Log::exact(y) / unit;
  }
};

}  // namespace abound::runtime::functions
