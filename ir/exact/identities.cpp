// The relations between symbols that ExactNumber uses: those of powers, exponentials and
// logarithms, and the angles of the set squares.
#include <charconv>

#include "ir/exact/number.h"
#include "ir/limits.h"

namespace abound::ir {
namespace {

// A positive fraction as a product of powers: of small primes, and of what those leave.
std::vector<std::pair<Rational, int>> factors_of(const Rational& number) {
  constexpr std::int64_t largest_prime = 100;
  const std::string text = number.to_string();
  const char* const end = text.data() + text.size();
  std::int64_t parts[] = {1, 1};
  auto read = std::from_chars(text.data(), end, parts[0]);
  if (read.ec == std::errc() && read.ptr != end)
    read = std::from_chars(read.ptr + 1, end, parts[1]);
  if (read.ec != std::errc()) return {{number, 1}};
  std::vector<std::pair<Rational, int>> factors;
  for (int side : {0, 1}) {
    std::int64_t rest = parts[side];
    for (std::int64_t prime = 2; prime < largest_prime && rest > 1; ++prime) {
      for (; rest % prime == 0; rest /= prime) factors.emplace_back(prime, 1 - 2 * side);
    }
    if (rest > 1) factors.emplace_back(rest, 1 - 2 * side);
  }
  return factors;
}

// sin(twelfths * pi/12), if that is a multiple of pi/6 or pi/4.
std::optional<ExactNumber> special_sine(std::int64_t twelfths) {
  const std::int64_t in_turn = (twelfths % 24 + 24) % 24, in_half = in_turn % 12;
  constexpr int four_times_square[] = {0, -1, 1, 2, 3, -1, 4};
  const int square = four_times_square[std::min(in_half, 12 - in_half)];
  if (square < 0) return std::nullopt;
  return ExactNumber(square).power(Rational(1) / 2) * (Rational(in_turn < 12 ? 1 : -1) / 2);
}

std::optional<ExactNumber> special_value(Elementary function, const ExactNumber& argument) {
  if (function == Elementary::Sin || function == Elementary::Cos) {
    const auto share = (argument * 12 * ExactNumber::pi().reciprocal()).rational();
    const auto twelfths = share ? share->to_integer() : std::nullopt;
    if (twelfths) return special_sine(*twelfths % 24 + (function == Elementary::Cos ? 6 : 0));
  }
  if (function == Elementary::Asin || function == Elementary::Atan) {
    for (const int twelfths : {-6, -4, -3, -2, 2, 3, 4, 6}) {
      const ExactNumber run = function == Elementary::Asin ? 1 : *special_sine(twelfths + 6);
      if ((argument * run - *special_sine(twelfths)).is_zero()) {
        return ExactNumber::pi() * (Rational(twelfths) / 12);
      }
    }
  }
  if (function == Elementary::Gamma && argument.rational() == Rational(1) / 2) {
    return ExactNumber::pi().power(Rational(1) / 2);
  }
  return std::nullopt;
}

}  // namespace

ExactNumber ExactNumber::symbol(Elementary function, const ExactNumber& argument, int order) {
  if (!argument.is_known_) return argument;
  if (order == 0) {
    if (function == Elementary::Exp) return argument.exp();
    if (function == Elementary::Log) return argument.log();
    if (auto value = special_value(function, argument)) return *value;
  }
  return of(Symbol::Kind::Call, function, argument, 1, order);
}

// A fractional power is shared among factors only if each of them is positive.
ExactNumber ExactNumber::power(const Rational& exponent) const {
  if (exponent.sign() == 0) return 1;
  if (!is_known_ || (is_zero() && exponent.sign() < 0)) return unknown();
  if (const auto number = rational()) {
    if (const auto result = number->power(exponent)) return *result;
    if (exponent.is_integer()) return unknown();
  }
  if (terms_.size() == 1 && (exponent.is_integer() || is_positive())) {
    auto [product, coefficient] = std::pair<Product, Rational>(*terms_.begin());
    for (auto& [symbol, own] : product) own = own * exponent;
    if (const auto raised = coefficient.power(exponent)) return of(std::move(product), *raised);
    if (exponent.is_integer()) return unknown();
    ExactNumber result = of(std::move(product), 1);
    for (const auto& [base, sign] : factors_of(coefficient)) {
      result = result * of(Symbol::Kind::Base, {}, base, exponent * sign);
    }
    return result;
  }
  if (exponent.is_integer() && exponent > limits::degree) return unknown();
  const std::optional<std::int64_t> count = exponent.to_integer();
  if (!count || *count < 0) return of(Symbol::Kind::Base, {}, *this, exponent);
  ExactNumber result = 1;
  for (std::int64_t k = 0; k < *count; ++k) result = result * *this;
  return result;
}

ExactNumber ExactNumber::exp() const {
  ExactNumber result = 1;
  for (const auto& [product, coefficient] : terms_) {
    const bool is_log = product.size() == 1 && product.begin()->second == 1 &&
                        product.begin()->first.is_value_of(Elementary::Log);
    result =
        result * (is_log ? product.begin()->first.argument->power(coefficient)
                         : of(Symbol::Kind::Call, Elementary::Exp, of(product, 1), coefficient));
  }
  return result;
}

ExactNumber ExactNumber::log() const {
  auto plain = [](const ExactNumber& x) { return of(Symbol::Kind::Call, Elementary::Log, x); };
  if (terms_.size() != 1 || !is_positive()) return plain(*this);
  const auto& [product, coefficient] = *terms_.begin();
  ExactNumber sum;
  for (const auto& [base, sign] : factors_of(coefficient)) sum = sum + plain(base) * sign;
  for (const auto& [symbol, exponent] : product) {
    const ExactNumber each = symbol.is_value_of(Elementary::Exp) ? *symbol.argument
                             : symbol.kind == Symbol::Kind::Base ? symbol.argument->log()
                                                                 : plain(of({{symbol, 1}}, 1));
    sum = sum + each * exponent;
  }
  return sum;
}

}  // namespace abound::ir
