#include "ir/exact/fractions.h"

#include <cmath>
#include <utility>

namespace abound::ir {

std::optional<Rational> simplest_fraction(double lo, double hi) {
  if (lo <= 0 && 0 <= hi) return 0;
  if (hi < 0) {
    auto opposite = simplest_fraction(-hi, -lo);
    return opposite ? -*opposite : opposite;
  }
  // A few ulps, for a box that rounding has cut just short of the fraction.
  lo *= 1 - 0x1p-50;
  constexpr double most_digits = 0x1p40;  // Twelve, in the numerator and denominator together.
  double numerator = 1, denominator = 0, last_numerator = 0, last_denominator = 1;
  while (lo < most_digits) {
    bool fits = std::ceil(lo) <= hi;
    double digit = fits ? std::ceil(lo) : std::floor(lo);
    last_numerator = std::exchange(numerator, digit * numerator + last_numerator);
    last_denominator = std::exchange(denominator, digit * denominator + last_denominator);
    if (numerator * denominator > most_digits) break;
    if (fits) return Rational::from_double(numerator) / Rational::from_double(denominator);
    hi = 1 / (std::exchange(lo, 1 / (hi - digit)) - digit);
  }
  return std::nullopt;
}

}  // namespace abound::ir
