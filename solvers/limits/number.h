// One real number, as an interval around it and, if need be, exactly. All of this folder needs
// RoundUpward.
#pragma once

#include "codegen/functions.h"
#include "ir/limits.h"
#include "solvers/limits/lazy_exact.h"
#include "solvers/numbers.h"

namespace abound::solvers::limits {

using ir::Elementary;

// Thrown where two numbers can be told neither equal nor apart, or a form has no room for a result.
struct Unresolved {};

// One that is seen to be 0 has the interval [0, 0].
template <class Real>
class Number {
 public:
  using I = Interval<Real>;

  Number(double number = 0) : value_(I::point(number)), exact_(number) {}
  Number(const ir::Rational& number)
      : Number(number.to_interval<Real>(), [&] { return LazyExact(number); }) {}
  // `exact` is called unless the interval is one double.
  template <class Exact>
  Number(I value, const Exact& exact) : value_(std::move(value)) {
    if (const double near = roughly(value_.hi);
        value_.lo() == value_.hi && Real(near) == value_.hi) {
      exact_ = LazyExact(near);
      return;
    }
    exact_ = exact();
    if (!contains_zero(value_) || !exact_.may_be_known()) return;
    if (const auto rational = exact_.get().rational())
      value_ = rational->template to_interval<Real>();
  }
  // Any number of the interval, but the same one wherever this is used.
  static Number within(const I& value) {
    return {value, [] { return LazyExact(); }};
  }
  static Number pi() {
    return {codegen::Functions<Real>::pi(), [] { return LazyExact(ir::ExactNumber::pi()); }};
  }

  const I& value() const { return value_; }
  const LazyExact& exact() const { return exact_; }
  bool is_zero() const { return solvers::is_zero(value_); }
  bool has_sign() const { return !contains_zero(value_); }
  int sign() const {
    if (!has_sign() && !is_zero()) throw Unresolved();
    return is_zero() ? 0 : value_.hi > Real(0.0) ? 1 : -1;
  }
  // This must take every exponent of an integer power, since a real power has no negative base.
  std::optional<double> small_integer() const {
    constexpr auto largest = static_cast<double>(ir::limits::integer_exponent);
    const double near = roughly(value_.hi);
    const bool is_integer = width(value_) == Real(0.0) && abs(near) <= largest &&
                            value_.hi == Real(static_cast<double>(static_cast<std::int64_t>(near)));
    return is_integer ? std::optional(near) : std::nullopt;
  }

  friend Number operator+(const Number& a, const Number& b) {
    if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
    return a.with(b, a.value_ + b.value_, std::plus());
  }
  friend Number operator-(const Number& a, const Number& b) {
    return a.with(b, a.value_ - b.value_, std::minus());
  }
  friend Number operator-(const Number& a) { return Number() - a; }
  friend Number operator*(const Number& a, const Number& b) {
    return a.with(b, a.value_ * b.value_, std::multiplies());
  }
  // For a divisor that has a sign.
  friend Number operator/(const Number& a, const Number& b) {
    return a.with(b, a.value_ / b.value_,
                  [](const auto& x, const auto& y) { return x * y.reciprocal(); });
  }
  friend int compare_numbers(const Number& a, const Number& b) {
    if (a.value_.hi < b.value_.lo()) return -1;
    return a.value_.lo() > b.value_.hi ? 1 : (a - b).sign();
  }

  // Of exp or log.
  Number image(Elementary function) const {
    return with(
        *this, codegen::Functions<Real>::image(function, value_),
        [function](const auto& x, const auto&) { return ir::ExactNumber::symbol(function, x); });
  }
  // For a positive number, or an integer exponent.
  Number power(const Number& exponent) const {
    if (exponent.is_zero() || small_integer() == 1.0) return 1.0;
    return with(exponent, power_of(value_, exponent), [](const auto& x, const auto& y) {
      using ir::ExactNumber;
      if (const auto rational = y.rational()) return x.power(*rational);
      return ExactNumber::symbol(Elementary::Exp, y * ExactNumber::symbol(Elementary::Log, x));
    });
  }
  static I power_of(const I& base, const Number& exponent) {
    if (exponent.is_zero()) return I::point(1.0);
    if (exponent.small_integer() == 1.0) return base;
    return codegen::Functions<Real>::image(
        exponent.small_integer() ? Elementary::IntegerPower : Elementary::RealPower, base,
        exponent.value_);
  }

 private:
  template <class Operation>
  Number with(const Number& other, I value, Operation operation) const {
    return {std::move(value), [&] {
              return LazyExact(exact_, other.exact_, [operation, a = exact_, b = other.exact_] {
                return operation(a.get(), b.get());
              });
            }};
  }

  I value_;
  LazyExact exact_;
};

}  // namespace abound::solvers::limits
