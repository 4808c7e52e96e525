// The intervals of a result, at any precision.
#pragma once

#include <span>

#include "codegen/evaluator.h"
#include "runtime/big_float.h"

namespace abound::api {

using runtime::BigFloat;
using runtime::Interval;

inline constexpr int double_bits = runtime::WorkingPrecision::of_double;

// A BigFloat holds a double exactly, so one type serves every precision.
using Bracket = Interval<BigFloat>;

template <class Real>
Bracket to_bracket(const Interval<Real>& x) {
  return runtime::convert<BigFloat>(x);
}

template <class Real>
std::vector<Bracket> to_brackets(std::span<const Interval<Real>> box) {
  std::vector<Bracket> sides;
  sides.reserve(box.size());
  for (const Interval<Real>& side : box) sides.push_back(to_bracket(side));
  return sides;
}

// A row of brackets, which may be millions long and so stays in doubles if it was made in doubles.
class Brackets {
 public:
  Brackets() = default;
  // The slots of one box.
  explicit Brackets(codegen::Slots<double> slots) : narrow_(std::move(slots)) {}
  explicit Brackets(codegen::Slots<BigFloat> slots) : wide_(std::move(slots)) {}

  void push_back(const Interval<double>& x) { append(narrow_, x); }
  void push_back(const Bracket& x) { append(wide_, x); }

  std::size_t size() const { return narrow_.lo.size() + wide_.lo.size(); }
  Bracket operator[](std::size_t i) const {
    return wide_.lo.empty() ? to_bracket(narrow_.at(0, i)) : wide_.at(0, i);
  }
  // Rounded outward.
  Interval<double> doubles(std::size_t i) const {
    return wide_.lo.empty() ? narrow_.at(0, i) : runtime::convert<double>(wide_.at(0, i));
  }

 private:
  template <class Real>
  static void append(codegen::Slots<Real>& slots, const Interval<Real>& x) {
    slots.count = 1;
    slots.lo.push_back(x.lo());
    slots.hi.push_back(x.hi);
  }

  codegen::Slots<double> narrow_;
  codegen::Slots<BigFloat> wide_;
};

}  // namespace abound::api
