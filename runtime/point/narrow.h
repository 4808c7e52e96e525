// The images of intervals under point functions, for formulas that are made of several.
#pragma once

#include "runtime/point/log.h"
#include "runtime/point/roots.h"

namespace abound::runtime {

// For a >= 0.
template <class L>
ABOUND_INLINE Interval<L> sqrt_over(const Interval<L>& a) {
  return {sqrt_at(abs(a.neg_lo)).neg_lo, sqrt_up(a.hi)};
}

// The next two take a narrow t in the domain, and cross it with the slope at its lower end.

template <class L>
[[gnu::noinline]] Interval<L> log_over(const Interval<L>& t) {
  Interval<L> result = log_at(t.hi);
  return {result.neg_lo + zero_if_nan(width(t) / t.lo()), result.hi};
}

template <class L>
[[gnu::noinline]] Interval<L> log1p_over(const Interval<L>& t) {
  Interval<L> result = log1p_at(t.hi);
  return {result.neg_lo + zero_if_nan(width(t) / -(t.neg_lo - L(1.0))), result.hi};
}

}  // namespace abound::runtime
