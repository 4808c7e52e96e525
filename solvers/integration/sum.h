// A sum of intervals whose rounding error does not grow with their number.
#pragma once

#include "runtime/big_float.h"

namespace abound::solvers::integration {

template <class Real>
class Sum {
 public:
  void add(const runtime::Interval<Real>& term) {
    add_upward(head_.neg_lo, tail_.neg_lo, term.neg_lo);
    add_upward(head_.hi, tail_.hi, term.hi);
  }
  void add(const Sum& other) {
    add(other.head_);
    tail_ = tail_ + other.tail_;
  }
  runtime::Interval<Real> total() const { return head_ + tail_; }

 private:
  // head + term = sum + (term + (head - sum)) for any finite sum, and rounding the bracket upward
  // keeps an upper bound. It is the addition's own error, exactly, when |head| >= |term|.
  static void add_upward(Real& head, Real& tail, const Real& term) {
    Real sum = head + term;
    if (sum < Real(runtime::infinity)) tail = tail + (term + (head - sum));
    head = sum;
  }

  runtime::Interval<Real> head_{0.0, 0.0};
  runtime::Interval<Real> tail_{0.0, 0.0};
};

}  // namespace abound::solvers::integration
