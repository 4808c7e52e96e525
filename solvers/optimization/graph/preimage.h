// Where an operand can be, given where the result is. All of this folder needs RoundUpward.
#pragma once

#include "runtime/elementary.h"
#include "solvers/numbers.h"

namespace abound::solvers::optimization {

// Each returns a part of `x` that holds all its numbers which qualify, or something empty.

// Those whose product with some number of `other` is in `product`.
template <class Real>
Interval<Real> factor_of(const Interval<Real>& x, const Interval<Real>& other,
                         const Interval<Real>& product);

// Those at which the function has a value in `value`.
template <class Real>
Interval<Real> argument_of(runtime::Elementary function, const Interval<Real>& x,
                           const Interval<Real>& exponent, const Interval<Real>& value);

}  // namespace abound::solvers::optimization
