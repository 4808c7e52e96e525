#include "ir/exact/number.h"

namespace abound::ir {
namespace {

// A number past these is unlikely to cancel, and not worth its cost.
constexpr std::size_t max_terms = 8;
constexpr std::size_t max_bits = 4096;

}  // namespace

ExactNumber::ExactNumber(const Rational& number) { add_term({}, number); }

ExactNumber ExactNumber::unknown() {
  ExactNumber number;
  number.is_known_ = false;
  return number;
}

ExactNumber ExactNumber::pi() {
  ExactNumber number;
  number.add_term({{{std::nullopt, 0, 0}, 1}}, 1);
  return number;
}

ExactNumber ExactNumber::symbol(Elementary function, const ExactNumber& argument,
                                const Rational& parameter) {
  std::optional<Rational> at = argument.rational();
  if (!at) return unknown();
  ExactNumber number;
  number.add_term({{{function, *at, parameter}, 1}}, 1);
  return number;
}

std::optional<Rational> ExactNumber::rational() const {
  if (is_zero()) return Rational(0);
  if (terms_.size() != 1 || !terms_.begin()->first.empty()) return std::nullopt;
  return terms_.begin()->second;
}

ExactNumber ExactNumber::reciprocal() const {
  if (terms_.size() != 1) return unknown();
  Product product = terms_.begin()->first;
  for (auto& [symbol, power] : product) power = -power;
  ExactNumber result;
  result.add_term(product, Rational(1) / terms_.begin()->second);
  return result;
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
      ExactNumber::Product product = left;
      for (const auto& [symbol, power] : right) {
        int sum = product[symbol] += power;
        if (sum == 0) product.erase(symbol);
        if (std::abs(sum) > static_cast<int>(max_bits)) return ExactNumber::unknown();
      }
      result.add_term(product, x * y);
    }
  }
  return result;
}

}  // namespace abound::ir
