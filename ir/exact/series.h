// Taylor series in exact arithmetic: the operations in which each function states its own.
#pragma once

#include <array>
#include <functional>

#include "ir/exact/number.h"
#include "ir/monomial.h"

namespace abound::ir {

// Thrown when a function may not be smooth at the point, or when the work passes its budget.
struct NoExactSeries {};

class ExactSeries {
 public:
  // What the series of one expansion share.
  struct Budget {
    int degree = 0;
    std::int64_t products = 0;  // Of two coefficients, that are still allowed.
  };

  ExactSeries(const ExactNumber& constant = {});
  ExactSeries(const Rational& constant) : ExactSeries(ExactNumber(constant)) {}
  ExactSeries(std::int64_t constant) : ExactSeries(ExactNumber(constant)) {}
  static ExactSeries pi() { return ExactNumber::pi(); }
  static ExactSeries variable(std::uint32_t index, const ExactNumber& at, Budget& budget);

  // Whether it was made from a variable, even if that has cancelled.
  bool varies() const { return budget_ != nullptr; }
  ExactNumber coefficient(const Monomial& monomial) const;
  // These two are for a series in variable 0 alone. The second multiplies by a power of it; if that
  // is negative, it must divide the series.
  ExactNumber coefficient(int power) const;
  ExactSeries shifted(int power) const;
  // The value at the point, and a stand-in for a function of that value.
  ExactNumber at() const { return coefficient(Monomial()); }
  ExactNumber symbol(Elementary function) const { return ExactNumber::symbol(function, at()); }

  friend ExactSeries operator+(ExactSeries a, const ExactSeries& b) { return a.add(b, 1); }
  friend ExactSeries operator-(ExactSeries a, const ExactSeries& b) { return a.add(b, -1); }
  friend ExactSeries operator-(const ExactSeries& a) { return ExactSeries().add(a, -1); }
  friend ExactSeries operator*(const ExactSeries& a, const ExactSeries& b) { return a.times(b); }
  friend ExactSeries operator/(const ExactSeries& a, const ExactSeries& b) {
    return a * b.power(-1);
  }

  // The rest are functions of this series.

  ExactSeries power(const Rational& exponent) const;
  ExactSeries power(int numerator, int denominator) const {
    return power(Rational(numerator) / denominator);
  }
  // One whose derivative of order j at the value is derivatives[(j + first) % 4].
  ExactSeries periodic(const std::array<ExactNumber, 4>& derivatives, int first = 0) const;
  // One that is 0 at `root`, from its derivative.
  ExactSeries primitive(Elementary function, int root,
                        const std::function<ExactSeries(const ExactSeries&)>& derivative) const;
  // A smooth one with this value, whose other coefficients are symbols.
  ExactSeries symbolic(Elementary function, const ExactNumber& value) const;
  // A smooth one of which no coefficient is known.
  ExactSeries irrational() const;
  // One that may not be smooth at the value. That does no harm to a constant.
  ExactSeries singular() const;
  // One of two series, by the sign of the value. At 0 it is singular.
  ExactSeries branch(const ExactSeries& if_positive, const ExactSeries& if_negative) const;
  // The greatest integer that is at most the value. At an integer it is singular, unless constant.
  ExactSeries floor() const;

 private:
  struct InOrder {
    bool operator()(const Monomial& a, const Monomial& b) const { return precedes(a, b); }
  };

  void add_term(const Monomial& monomial, const ExactNumber& coefficient);
  ExactSeries& add(const ExactSeries& other, const ExactNumber& weight);
  ExactSeries times(const ExactSeries& other) const;
  // The sum of outer(j) * (this - its value)^j.
  ExactSeries compose(const std::function<ExactNumber(int)>& outer) const;

  std::map<Monomial, ExactNumber, InOrder> terms_;  // Without those that are known to be 0.
  Budget* budget_ = nullptr;
};

}  // namespace abound::ir
