// Real numbers in a form that lets them cancel exactly.
#pragma once

#include <compare>
#include <map>
#include <optional>

#include "ir/function.h"

namespace abound::ir {

class Builder;

// A sum of rational multiples of products of powers of symbols, such as 1/2 - 3 exp(1) / sqrt(pi),
// or a number of which nothing is known. Equal forms are equal numbers; the converse may fail.
class ExactNumber {
 public:
  ExactNumber() = default;
  ExactNumber(const Rational& number);
  ExactNumber(std::int64_t integer) : ExactNumber(Rational(integer)) {}

  static ExactNumber unknown();
  static ExactNumber pi();
  // Some number that is the same for the same identity.
  static ExactNumber opaque(std::int64_t identity);
  // The function's Taylor coefficient of this order, at an argument where it has one.
  static ExactNumber symbol(Elementary function, const ExactNumber& argument, int order = 0);

  bool is_known() const { return is_known_; }
  bool is_zero() const { return is_known_ && terms_.empty(); }
  // These three say what can be seen from its form.
  std::optional<Rational> rational() const;
  bool is_positive() const;
  bool is_negative() const { return (*this * -1).is_positive(); }

  // For a power that has a value.
  ExactNumber power(const Rational& exponent) const;
  ExactNumber reciprocal() const { return power(-1); }
  // no_value if the IR cannot say it.
  Value to_ir(Builder& builder) const;

  friend ExactNumber operator+(ExactNumber a, const ExactNumber& b);
  friend ExactNumber operator-(const ExactNumber& a, const ExactNumber& b) { return a + b * -1; }
  friend ExactNumber operator*(const ExactNumber& a, const ExactNumber& b);
  // Some order of the forms, for sets of known numbers.
  friend std::strong_ordering operator<=>(const ExactNumber& a, const ExactNumber& b);
  friend bool operator==(const ExactNumber& a, const ExactNumber& b) { return (a <=> b) == 0; }

  static void fields(auto& self, auto& coder) { coder(self.terms_, self.is_known_); }

 private:
  struct Symbol {
    // A base is its argument, as that of a root or of a reciprocal.
    enum class Kind : std::uint8_t { Pi, Base, Call, Opaque };

    std::strong_ordering operator<=>(const Symbol& other) const;
    bool operator==(const Symbol& other) const { return (*this <=> other) == 0; }
    bool is_positive() const;
    bool is_value_of(Elementary other) const {
      return kind == Kind::Call && function == other && detail == 0;
    }
    static void fields(auto& self, auto& coder) {
      coder(self.kind, self.function, self.detail, self.argument);
    }

    Kind kind = Kind::Pi;
    Elementary function = {};
    std::int64_t detail = 0;  // The order of a call, or an identity.
    std::shared_ptr<const ExactNumber> argument;
  };
  using Product = std::map<Symbol, Rational>;

  static ExactNumber of(Symbol::Kind kind, Elementary function, const ExactNumber& argument,
                        const Rational& exponent = 1, int order = 0);
  static ExactNumber of(Product product, const Rational& coefficient);
  // In identities.cpp.
  ExactNumber exp() const;
  ExactNumber log() const;

  void add_term(const Product& product, const Rational& coefficient);
  std::size_t size() const;

  std::map<Product, Rational> terms_;
  bool is_known_ = true;
};

}  // namespace abound::ir
