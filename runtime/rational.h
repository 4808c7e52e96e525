// Exact rational numbers, as literals denote them.
#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/big_float.h"

namespace abound::runtime {

// Immutable, and cheap to copy.
class Rational {
 public:
  // No literal, and no folded constant, has more bits than this in numerator and denominator.
  static constexpr std::size_t max_bits = 1 << 16;

  Rational(std::int64_t integer = 0);
  static Rational from_double(double finite);
  // Reads "-12", "2.5e-3", "0x1.8p-3" or "1/3". Nothing if malformed or past max_bits.
  static std::optional<Rational> parse(std::string_view text);

  int sign() const;
  bool is_integer() const;
  std::optional<std::int64_t> to_integer() const;  // If it is an integer that fits.
  Rational floor() const;
  std::size_t bits() const;
  std::size_t hash() const;
  std::string to_string() const;  // "3", "-1/3".

  // The narrowest interval of doubles, or of BigFloats at the working precision, around it.
  template <class Real>
  Interval<Real> to_interval() const;

  // Nothing if the result is not real, not rational, or past max_bits.
  std::optional<Rational> power(const Rational& exponent) const;

  friend Rational operator-(const Rational& a);
  friend Rational operator+(const Rational& a, const Rational& b);
  friend Rational operator-(const Rational& a, const Rational& b);
  friend Rational operator*(const Rational& a, const Rational& b);
  friend Rational operator/(const Rational& a, const Rational& nonzero);
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b);
  friend bool operator==(const Rational& a, const Rational& b) { return (a <=> b) == 0; }

 private:
  struct Value;
  explicit Rational(Value&& value);

  std::shared_ptr<const Value> value_;
};

template <>
Interval<double> Rational::to_interval() const;
template <>
Interval<BigFloat> Rational::to_interval() const;

}  // namespace abound::runtime
