// The signs that the numbers of an interval have.
#pragma once

#include "ir/signs.h"
#include "solvers/numbers.h"

namespace abound::solvers {

template <class Real>
ir::Signs signs_in(const Interval<Real>& x) {
  using enum ir::Signs;
  return (x.neg_lo > Real(0.0) ? Negative : None) | (contains_zero(x) ? Zero : None) |
         (x.hi > Real(0.0) ? Positive : None);
}

}  // namespace abound::solvers
