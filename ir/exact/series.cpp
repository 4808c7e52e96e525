#include "ir/exact/series.h"

#include <algorithm>

#include "runtime/cancellation.h"

namespace abound::ir {
ExactSeries::ExactSeries(const ExactNumber& constant) { add_term({}, constant); }

ExactSeries ExactSeries::variable(std::uint32_t index, const ExactNumber& at, Budget& budget) {
  ExactSeries series = at;
  series.add_term({{index, 1}}, 1);
  series.budget_ = &budget;
  return series;
}

ExactNumber ExactSeries::coefficient(int power) const {
  return coefficient(Monomial(power > 0 ? 1 : 0, {0, static_cast<std::uint32_t>(power)}));
}

ExactSeries ExactSeries::shifted(int power) const {
  if (power == 0) return *this;
  ExactSeries result;
  result.budget_ = budget_;
  for (const auto& [monomial, coefficient] : terms_) {
    const auto moved = static_cast<std::uint32_t>(degree_of(monomial) + power);
    result.add_term(Monomial(moved > 0 ? 1 : 0, {0, moved}), coefficient);
  }
  return result;
}

ExactNumber ExactSeries::coefficient(const Monomial& monomial) const {
  auto term = terms_.find(monomial);
  return term == terms_.end() ? ExactNumber() : term->second;
}

void ExactSeries::add_term(const Monomial& monomial, const ExactNumber& coefficient) {
  auto term = terms_.try_emplace(monomial).first;
  term->second = std::move(term->second) + coefficient;
  if (term->second.is_zero()) terms_.erase(term);
}

ExactSeries& ExactSeries::add(const ExactSeries& other, const ExactNumber& weight) {
  runtime::poll(1000 * std::ssize(other.terms_));
  if (!budget_) budget_ = other.budget_;
  for (const auto& [monomial, coefficient] : other.terms_) add_term(monomial, coefficient * weight);
  return *this;
}

ExactSeries ExactSeries::times(const ExactSeries& other) const {
  ExactSeries result;
  Budget* budget = result.budget_ = budget_ ? budget_ : other.budget_;
  for (const auto& [left, x] : terms_) {
    for (const auto& [right, y] : other.terms_) {
      if (budget && degree_of(left) + degree_of(right) > budget->degree) break;
      if (budget && --budget->products < 0) throw NoExactSeries();
      runtime::poll(1000);
      result.add_term(left * right, x * y);
    }
  }
  return result;
}

ExactSeries ExactSeries::compose(const std::function<ExactNumber(int)>& outer) const {
  ExactSeries offset = *this, result, raised = 1;
  offset.terms_.erase(Monomial{});
  result.budget_ = budget_;
  for (int j = 0; !raised.terms_.empty(); ++j, raised = raised * offset) {
    if (ExactNumber coefficient = outer(j); !coefficient.is_zero()) result.add(raised, coefficient);
  }
  return result;
}

// The binomial series. Only a natural power is smooth at 0, and only an integer one is sure to be
// smooth wherever it has a value.
ExactSeries ExactSeries::power(const Rational& exponent) const {
  const ExactNumber base = at();
  if (!varies()) return base.power(exponent);
  if (!exponent.is_integer() && !base.is_positive()) return singular();
  if (base.is_zero()) {
    if (exponent.sign() <= 0) return singular();
    return compose([&](int j) { return ExactNumber(exponent == j ? 1 : 0); });
  }
  ExactNumber coefficient = base.power(exponent), reciprocal = base.reciprocal();
  return compose([&](int j) {
    if (j > 0) coefficient = coefficient * reciprocal * ((exponent - (j - 1)) / j);
    return coefficient;
  });
}

ExactSeries ExactSeries::periodic(const std::array<ExactNumber, 4>& derivatives, int first) const {
  Rational factorial = 1;
  return compose([&](int j) {
    factorial = factorial * std::max(j, 1);
    return derivatives[(j + first) % 4] * (Rational(1) / factorial);
  });
}

ExactSeries ExactSeries::primitive(
    Elementary function, int root,
    const std::function<ExactSeries(const ExactSeries&)>& derivative) const {
  const ExactSeries slope = budget_ ? derivative(variable(0, at(), *budget_)) : ExactSeries();
  return compose([&](int j) {
    if (j == 0) return at().rational() == Rational(root) ? 0 : symbol(function);
    return slope.coefficient(j - 1) * (Rational(1) / j);
  });
}

ExactSeries ExactSeries::symbolic(Elementary function, const ExactNumber& value) const {
  return compose([&](int j) { return j == 0 ? value : ExactNumber::symbol(function, at(), j); });
}

ExactSeries ExactSeries::irrational() const {
  return compose([](int) { return ExactNumber::unknown(); });
}

ExactSeries ExactSeries::singular() const {
  if (varies()) throw NoExactSeries();
  return ExactNumber::unknown();
}

ExactSeries ExactSeries::branch(const ExactSeries& if_positive,
                                const ExactSeries& if_negative) const {
  if (at().is_positive()) return if_positive;
  return at().is_negative() ? if_negative : (*this + if_positive + if_negative).singular();
}

ExactSeries ExactSeries::floor() const {
  std::optional<Rational> value = at().rational();
  if (!value || (value->is_integer() && varies())) return singular();
  return value->floor();
}

}  // namespace abound::ir
