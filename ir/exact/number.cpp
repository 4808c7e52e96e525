#include "ir/exact/number.h"

#include <algorithm>

#include "ir/builder.h"
#include "ir/limits.h"

namespace abound::ir {
namespace {

// A number past these is unlikely to cancel, and not worth its cost.
constexpr std::size_t max_terms = 8;
constexpr std::size_t max_bits = 4096;
constexpr std::size_t max_symbols_in_argument = 32;

}  // namespace

std::strong_ordering ExactNumber::Symbol::operator<=>(const Symbol& other) const {
  const auto order =
      std::tie(kind, function, detail) <=> std::tie(other.kind, other.function, other.detail);
  return order != 0 || argument == other.argument ? order : *argument <=> *other.argument;
}

bool ExactNumber::Symbol::is_positive() const {
  if (is_value_of(Elementary::Log)) return argument->rational() > Rational(1);
  if (kind == Kind::Base) return argument->is_positive();
  return kind == Kind::Pi || is_value_of(Elementary::Exp);
}

std::strong_ordering operator<=>(const ExactNumber& a, const ExactNumber& b) {
  return std::tie(a.is_known_, a.terms_) <=> std::tie(b.is_known_, b.terms_);
}

ExactNumber::ExactNumber(const Rational& number) { add_term({}, number); }

ExactNumber ExactNumber::unknown() {
  ExactNumber number;
  number.is_known_ = false;
  return number;
}

ExactNumber ExactNumber::pi() { return of({{Symbol{}, 1}}, 1); }

ExactNumber ExactNumber::opaque(std::int64_t identity) {
  return of({{{.kind = Symbol::Kind::Opaque, .detail = identity}, 1}}, 1);
}

ExactNumber ExactNumber::of(Symbol::Kind kind, Elementary function, const ExactNumber& argument,
                            const Rational& exponent, int order) {
  if (!argument.is_known_ || argument.size() > max_symbols_in_argument) return unknown();
  return of({{{kind, function, order, std::make_shared<ExactNumber>(argument)}, exponent}}, 1);
}

// Whole powers of a base are multiplied out, so that sqrt(2)^2 is 2. That leaves only the
// reciprocals of sums.
ExactNumber ExactNumber::of(Product product, const Rational& coefficient) {
  std::optional<ExactNumber> whole_powers;
  for (auto factor = product.begin(); factor != product.end();) {
    auto& [symbol, exponent] = *factor;
    if (exponent.bits() > max_bits) return unknown();
    if (symbol.kind == Symbol::Kind::Base) {
      const Rational whole = exponent.floor();
      if (whole.sign() > 0 || (whole.sign() < 0 && symbol.argument->terms_.size() == 1)) {
        whole_powers = whole_powers.value_or(1) * symbol.argument->power(whole);
        exponent = exponent - whole;
      }
    }
    factor = exponent.sign() == 0 ? product.erase(factor) : std::next(factor);
  }
  ExactNumber number;
  number.add_term(product, coefficient);
  return whole_powers ? number * *whole_powers : number;
}

std::size_t ExactNumber::size() const {
  std::size_t count = 0;
  for (const auto& [product, coefficient] : terms_) {
    for (const auto& [symbol, exponent] : product) {
      count += 1 + (symbol.argument ? symbol.argument->size() : 0);
    }
  }
  return count;
}

std::optional<Rational> ExactNumber::rational() const {
  if (is_zero()) return Rational(0);
  if (terms_.size() != 1 || !terms_.begin()->first.empty()) return std::nullopt;
  return terms_.begin()->second;
}

bool ExactNumber::is_positive() const {
  return !terms_.empty() && std::ranges::all_of(terms_, [](const auto& term) {
    return term.second.sign() > 0 && std::ranges::all_of(term.first, [](const auto& each) {
             return each.first.is_positive();
           });
  });
}

void ExactNumber::add_term(const Product& product, const Rational& coefficient) {
  if (!is_known_) return;
  auto [term, is_new] = terms_.try_emplace(product, coefficient);
  if (!is_new) term->second = term->second + coefficient;
  if (term->second.sign() == 0) {
    terms_.erase(term);
  } else if (terms_.size() > max_terms || term->second.bits() > max_bits) {
    *this = unknown();
  }
}

Value ExactNumber::to_ir(Builder& builder) const {
  if (!is_known_) return no_value;
  Value sum = builder.constant(0);
  for (const auto& [product, coefficient] : terms_) {
    Value term = builder.constant(coefficient);
    for (const auto& [symbol, exponent] : product) {
      if (symbol.kind == Symbol::Kind::Opaque || symbol.detail != 0) return no_value;
      // exp(1e30) is held as such a power of exp(1).
      if (exponent.is_integer() && std::max(exponent, -exponent) > limits::integer_exponent) {
        return no_value;
      }
      Value value = symbol.argument ? symbol.argument->to_ir(builder) : builder.pi();
      if (value == no_value) return no_value;
      if (symbol.kind == Symbol::Kind::Call) {
        value = builder.elementwise(Op::Apply, value, no_value, symbol.function);
      }
      if (exponent != 1) {
        value = builder.elementwise(
            Op::Apply, value, builder.constant(exponent),
            exponent.is_integer() ? Elementary::IntegerPower : Elementary::RealPower);
      }
      term = builder.mul(term, value);
    }
    sum = builder.add(sum, term);
  }
  return sum;
}

ExactNumber operator+(ExactNumber a, const ExactNumber& b) {
  if (!b.is_known_) return b;
  for (const auto& [product, coefficient] : b.terms_) a.add_term(product, coefficient);
  return a;
}

ExactNumber operator*(const ExactNumber& a, const ExactNumber& b) {
  if (a.is_zero() || b.is_zero()) return {};
  if (!a.is_known_ || !b.is_known_) return ExactNumber::unknown();
  ExactNumber result;
  for (const auto& [left, x] : a.terms_) {
    for (const auto& [right, y] : b.terms_) {
      if (left.empty() || right.empty()) {
        result.add_term(left.empty() ? right : left, x * y);
        continue;
      }
      ExactNumber::Product product = left;
      for (const auto& [symbol, exponent] : right) product[symbol] = product[symbol] + exponent;
      result = std::move(result) + ExactNumber::of(std::move(product), x * y);
    }
  }
  return result;
}

}  // namespace abound::ir
