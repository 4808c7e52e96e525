// Products with a factor k that is known to be bounded and positive when the tape is built.
// `scale` takes a k that is one number, and `times` any other.
#pragma once

#include "runtime/interval.h"

// X(Enumerator, name, number of operands before k). codegen/tape/selection.cpp picks a row by its
// number: 1 for a negative factor, plus 2 for a sum, plus 4 for a factor that is not one number.
#define ABOUND_CONSTANT_PRODUCTS(X)   \
  X(Scale, scale, 1)                  \
  X(ScaleNegated, scale_negated, 1)   \
  X(ScaleAdded, scale_added, 2)       \
  X(ScaleDeducted, scale_deducted, 2) \
  X(Times, times, 1)                  \
  X(TimesNegated, times_negated, 1)   \
  X(TimesAdded, times_added, 2)       \
  X(TimesDeducted, times_deducted, 2)

namespace abound::runtime::execute {

template <class L>
struct ConstantProducts {
  using I = Interval<L>;

  ABOUND_INLINE static I scale(const I& a, const I& k) { return scale_up(a, k.hi); }
  ABOUND_INLINE static I scale_negated(const I& a, const I& k) { return scale(-a, k); }
  // b + a*k. Neither term of an end is -inf, so there is no NaN.
  ABOUND_INLINE static I scale_added(const I& a, const I& b, const I& k) {
    return {mul_add(a.neg_lo, k.hi, b.neg_lo), mul_add(a.hi, k.hi, b.hi)};
  }
  ABOUND_INLINE static I scale_deducted(const I& a, const I& b, const I& k) {
    return scale_added(-a, b, k);
  }

  ABOUND_INLINE static I times(const I& a, const I& k) { return times_positive(a, k); }
  ABOUND_INLINE static I times_negated(const I& a, const I& k) { return times(-a, k); }
  // b + a*k is linear in k, so its extremes have k at an end.
  ABOUND_INLINE static I times_added(const I& a, const I& b, const I& k) {
    return hull(scale_added(a, b, I::point(k.lo())), scale_added(a, b, k));
  }
  ABOUND_INLINE static I times_deducted(const I& a, const I& b, const I& k) {
    return times_added(-a, b, k);
  }
};

}  // namespace abound::runtime::execute
