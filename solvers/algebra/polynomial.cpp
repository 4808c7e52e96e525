#include "solvers/algebra/polynomial.h"

#include <algorithm>

#include "runtime/cancellation.h"

namespace abound::solvers::algebra {
namespace {

using Symbol = Polynomial::Symbol;

constexpr std::size_t most_products = 4096, most_bits = 2048;
constexpr int highest_power = 64;

// With a leading coefficient of 1, which keeps the numbers short.
Polynomial monic(const Polynomial& p) {
  return p.is_zero() ? p : p * (1 / p.terms().rbegin()->second);
}

Polynomial common_factor(Polynomial a, Polynomial b);

// The common factor of the coefficients of one symbol.
Polynomial content(const Polynomial& p, Symbol symbol) {
  Polynomial factor;
  for (int power = p.degree(symbol); power >= 0; --power)
    factor = common_factor(factor, p.coefficient(symbol, power));
  return factor;
}

Polynomial primitive_part(const Polynomial& p, Symbol symbol) {
  return p.is_zero() ? p : monic(p.divided_by(content(p, symbol)).value_or(p));
}

// The greatest one, by Euclid's algorithm on pseudo-remainders in the last symbol.
Polynomial common_factor(Polynomial a, Polynomial b) {
  if (a.is_zero() || b.is_zero()) return monic(a + b);
  if (!a.last_symbol() || !b.last_symbol()) return Rational(1);
  const Symbol symbol = std::max(*a.last_symbol(), *b.last_symbol());
  const Polynomial scale = common_factor(content(a, symbol), content(b, symbol));
  a = primitive_part(a, symbol);
  b = primitive_part(b, symbol);
  while (!b.is_zero()) {
    const int degree = b.degree(symbol);
    while (!a.is_zero() && a.degree(symbol) >= degree) {
      const int own = a.degree(symbol);
      a = a * b.coefficient(symbol, degree) -
          b * a.coefficient(symbol, own) * Polynomial::symbol(symbol, own - degree);
    }
    a = primitive_part(a, symbol);
    std::swap(a, b);
  }
  return a * scale;
}

}  // namespace

Polynomial::Polynomial(const Rational& constant) { add({}, constant); }

Polynomial Polynomial::symbol(Symbol which, int power) {
  Polynomial result;
  result.add(power == 0 ? Powers() : Powers{{which, power}}, 1);
  return result;
}

void Polynomial::add(const Powers& powers, const Rational& coefficient) {
  if (coefficient.bits() > most_bits) throw TooLarge();
  Rational& sum = terms_[powers];
  sum = sum + coefficient;
  if (sum.sign() == 0) terms_.erase(powers);
}

std::optional<Symbol> Polynomial::last_symbol() const {
  if (is_zero() || terms_.rbegin()->first.empty()) return std::nullopt;
  return terms_.rbegin()->first.begin()->first;
}

int Polynomial::degree(Symbol in) const {
  int most = 0;
  for (const auto& [powers, coefficient] : terms_) {
    if (powers.contains(in)) most = std::max(most, powers.at(in));
  }
  return most;
}

Polynomial Polynomial::coefficient(Symbol of, int power) const {
  Polynomial result;
  for (const auto& [powers, factor] : terms_) {
    if ((powers.contains(of) ? powers.at(of) : 0) != power) continue;
    Powers others = powers;
    others.erase(of);
    result.add(others, factor);
  }
  return result;
}

Polynomial Polynomial::derivative(Symbol by) const {
  Polynomial result;
  for (int k = degree(by); k > 0; --k)
    result = result + coefficient(by, k) * symbol(by, k - 1) * Rational(k);
  return result;
}

Polynomial Polynomial::power(int exponent) const {
  Polynomial result = Rational(1);
  for (int k = 0; k < exponent; ++k) result = result * *this;
  return result;
}

std::optional<Polynomial> Polynomial::divided_by(const Polynomial& nonzero) const {
  const auto& [lead, factor] = *nonzero.terms_.rbegin();
  Polynomial quotient, rest = *this;
  while (!rest.is_zero()) {
    Powers powers = rest.terms_.rbegin()->first;
    for (const auto& [which, exponent] : lead) {
      const int left = powers[which] -= exponent;
      if (left < 0) return std::nullopt;
      if (left == 0) powers.erase(which);
    }
    Polynomial term;
    term.add(powers, rest.terms_.rbegin()->second / factor);
    rest = rest - term * nonzero;
    quotient = quotient + term;
  }
  return quotient;
}

Polynomial operator+(Polynomial a, const Polynomial& b) {
  for (const auto& [powers, coefficient] : b.terms_) a.add(powers, coefficient);
  return a;
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  const std::size_t products = a.terms_.size() * b.terms_.size();
  if (products > most_products) throw TooLarge();
  runtime::poll(static_cast<std::int64_t>(products) * 1000);
  Polynomial result;
  for (const auto& [first, x] : a.terms_) {
    for (const auto& [second, y] : b.terms_) {
      Polynomial::Powers powers = first;
      for (const auto& [symbol, power] : second) {
        powers[symbol] += power;
        if (powers[symbol] > highest_power) throw TooLarge();
      }
      result.add(powers, x * y);
    }
  }
  return result;
}

// A factor that p has twice is one of every derivative too. Only the last division has to be right.
Polynomial without_squares(Polynomial p) {
  while (p.last_symbol()) {
    Polynomial repeated = p;
    for (const auto& [powers, coefficient] : p.terms()) {
      for (const auto& [symbol, power] : powers) {
        if (repeated.degree(symbol) > 0) repeated = common_factor(repeated, p.derivative(symbol));
      }
    }
    const Polynomial root = common_factor(repeated, p.divided_by(repeated).value_or(p));
    const std::optional<Polynomial> rest =
        root.last_symbol() ? p.divided_by(root * root) : std::nullopt;
    if (!rest) break;
    p = *rest;
  }
  return p;
}

}  // namespace abound::solvers::algebra
