// Polynomials in several symbols, with rational coefficients.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "runtime/rational.h"

namespace abound::solvers::algebra {

using runtime::Rational;

// Thrown by an operation whose result would have too many terms or digits.
struct TooLarge {};

class Polynomial {
 public:
  using Symbol = std::uint32_t;
  // The powers that are not 0. They compare lexicographically, the last symbol first.
  using Powers = std::map<Symbol, int, std::greater<>>;

  Polynomial(const Rational& constant = 0);
  static Polynomial symbol(Symbol which, int power = 1);

  const std::map<Powers, Rational>& terms() const { return terms_; }
  bool is_zero() const { return terms_.empty(); }
  // Nothing for a constant.
  std::optional<Symbol> last_symbol() const;
  int degree(Symbol in) const;
  Polynomial coefficient(Symbol of, int power) const;
  Polynomial derivative(Symbol by) const;
  Polynomial power(int exponent) const;
  // Nothing if a remainder is left.
  std::optional<Polynomial> divided_by(const Polynomial& nonzero) const;

  friend Polynomial operator+(Polynomial a, const Polynomial& b);
  friend Polynomial operator-(const Polynomial& a, const Polynomial& b) {
    return a + b * Rational(-1);
  }
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b);
  friend bool operator==(const Polynomial& a, const Polynomial& b) = default;

 private:
  void add(const Powers& powers, const Rational& coefficient);

  std::map<Powers, Rational> terms_;
};

// What is left after dividing by squares, as often as that leaves no remainder.
Polynomial without_squares(Polynomial p);

}  // namespace abound::solvers::algebra
