// Real numbers in a form that lets them cancel exactly.
#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "ir/function.h"

namespace abound::ir {

// A sum of rational multiples of products of symbols, such as 1/2 - 3 exp(1) / pi, or a number of
// which nothing is known. Relations between the symbols are not used.
class ExactNumber {
 public:
  ExactNumber() = default;
  ExactNumber(const Rational& number);
  ExactNumber(std::int64_t integer) : ExactNumber(Rational(integer)) {}

  static ExactNumber unknown();
  static ExactNumber pi();
  // Stands for the function's value. Unknown unless the argument is rational.
  static ExactNumber symbol(Elementary function, const ExactNumber& argument,
                            const Rational& parameter = 0);

  bool is_zero() const { return is_known_ && terms_.empty(); }
  // The number, if it is seen to be rational.
  std::optional<Rational> rational() const;
  // For a number that is not 0.
  ExactNumber reciprocal() const;

  friend ExactNumber operator+(ExactNumber a, const ExactNumber& b);
  friend ExactNumber operator*(const ExactNumber& a, const ExactNumber& b);

 private:
  using Symbol = std::tuple<std::optional<Elementary>, Rational, Rational>;  // No function: pi.
  using Product = std::map<Symbol, int>;

  void add_term(const Product& product, const Rational& coefficient);

  std::map<Product, Rational> terms_;
  bool is_known_ = true;
};

}  // namespace abound::ir
