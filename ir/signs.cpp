#include "ir/signs.h"

#include <algorithm>

namespace abound::ir {
namespace {

// In the order of Signs, from Negative on.
constexpr std::string_view symbols[] = {"<", "==", "<=", ">", "!=", ">="};

template <class Combine>
Signs for_all_pairs(Signs x, Signs y, Combine combine) {
  Signs result = Signs::None;
  for (int a : {-1, 0, 1}) {
    for (int b : {-1, 0, 1}) {
      if (meets(x, signs_of(a)) && meets(y, signs_of(b))) result = result | combine(a, b);
    }
  }
  return result;
}

}  // namespace

Signs operator-(Signs x) { return x * Signs::Negative; }

Signs operator+(Signs x, Signs y) {
  return for_all_pairs(x, y, [](int a, int b) { return a * b < 0 ? Signs::Any : signs_of(a | b); });
}

Signs operator*(Signs x, Signs y) {
  return for_all_pairs(x, y, [](int a, int b) { return signs_of(a * b); });
}

Signs signs_of(runtime::Sign sign) {
  if (sign == runtime::Sign::Unknown) return Signs::Any;
  return sign == runtime::Sign::Positive ? Signs::Positive : Signs::NonNegative;
}

std::string_view symbol_of(Signs signs) { return symbols[static_cast<int>(signs) - 1]; }

std::optional<Signs> find_signs(std::string_view symbol) {
  const auto* found = std::ranges::find(symbols, symbol);
  if (found == std::end(symbols)) return std::nullopt;
  return static_cast<Signs>(found - symbols + 1);
}

bool is_in_domain(runtime::Elementary function, Signs argument, Signs exponent) {
  const bool has_positive_exponent = is_within(exponent, Signs::Positive);
  if (function == runtime::Elementary::IntegerPower) {
    return has_positive_exponent || is_within(argument, Signs::NonZero);
  }
  if (function == runtime::Elementary::RealPower && has_positive_exponent) {
    return is_within(argument, Signs::NonNegative);
  }
  const std::optional<runtime::Sign> sufficient = runtime::facts(function).sufficient_sign;
  return sufficient && is_within(argument, signs_of(*sufficient));
}

}  // namespace abound::ir
