#include "frontend/data/decimal.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>

#include "runtime/rational.h"

#include "frontend/data/cells.h"

namespace abound::frontend {
namespace {

using Wide = unsigned __int128;

std::size_t skip_digits(std::string_view& text) {
  std::size_t count = std::ranges::find_if_not(text, is_digit) - text.begin();
  text.remove_prefix(count);
  return count;
}

bool skip_one_of(std::string_view& text, char a, char b) {
  bool found = !text.empty() && (text[0] == a || text[0] == b);
  if (found) text.remove_prefix(1);
  return found;
}

// 5^27 < 2^63, so its product with a 64-bit significand fits in 127 bits.
constexpr int max_power = 27;
constexpr auto powers_of_five = [] {
  std::array<std::uint64_t, max_power + 1> powers = {1};
  for (int k = 1; k <= max_power; ++k) powers[k] = 5 * powers[k - 1];
  return powers;
}();

// significand * 10^exponent
struct Short {
  std::uint64_t significand = 0;
  std::int64_t exponent = 0;
};

std::optional<Short> as_short(std::string_view digits) {
  Short number;
  bool after_point = false;
  for (; !digits.empty() && !skip_one_of(digits, 'e', 'E'); digits.remove_prefix(1)) {
    if (digits[0] == '.') {
      after_point = true;
      continue;
    }
    if (number.significand >= UINT64_MAX / 10) return std::nullopt;
    number.significand = 10 * number.significand + (digits[0] - '0');
    number.exponent -= after_point;
  }
  int written = 0;
  skip_one_of(digits, '+', '+');
  if (!digits.empty() &&
      std::from_chars(digits.data(), digits.data() + digits.size(), written).ec != std::errc()) {
    return std::nullopt;
  }
  number.exponent += written;
  if (std::abs(number.exponent) > max_power) return std::nullopt;
  return number;
}

// The sign of number - near, for a positive normal double within an ulp of it.
//
// With near = m 2^e and 10^k = 5^k 2^k, the power of five goes to the side where its exponent is
// positive, which leaves two integers below 2^127 and a power of two. The two sides are within a
// factor of 2, so shifting the smaller one up to the other cannot overflow.
int compare(const Short& number, double near) {
  auto bits = std::bit_cast<std::uint64_t>(near);
  Wide binary = (bits & ((std::uint64_t{1} << 52) - 1)) | std::uint64_t{1} << 52;
  Wide decimal = number.significand;
  (number.exponent >= 0 ? decimal : binary) *= powers_of_five[std::abs(number.exponent)];
  std::int64_t shift = number.exponent - (static_cast<std::int64_t>(bits >> 52) - 1075);
  (shift >= 0 ? decimal : binary) <<= std::abs(shift);
  return int{decimal > binary} - int{decimal < binary};
}

}  // namespace

bool is_decimal(std::string_view text) {
  skip_one_of(text, '+', '-');
  std::size_t digits = skip_digits(text);
  if (skip_one_of(text, '.', '.')) digits += skip_digits(text);
  if (skip_one_of(text, 'e', 'E')) {
    skip_one_of(text, '+', '-');
    if (skip_digits(text) == 0) return false;
  }
  return digits > 0 && text.empty();
}

std::optional<Neighbours> enclose_decimal(std::string_view text) {
  std::string_view digits = text;
  skip_one_of(digits, '+', '-');
  if (auto number = as_short(digits)) {
    if (number->significand == 0) return {{0, 0}};
    double near = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), near);
    int side = compare(*number, near);
    double other = std::bit_cast<double>(std::bit_cast<std::int64_t>(near) + side);
    Neighbours size = side < 0 ? Neighbours{other, near} : Neighbours{near, other};
    return text.starts_with('-') ? Neighbours{-size.hi, -size.lo} : size;
  }
  auto exact = runtime::Rational::parse(text);
  if (!exact) return std::nullopt;
  auto bounds = exact->to_interval<double>();
  if (std::isinf(bounds.lo()) || std::isinf(bounds.hi)) return std::nullopt;
  return {{bounds.lo(), bounds.hi}};
}

}  // namespace abound::frontend
