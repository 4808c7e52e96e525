// Sets of signs. One says what a comparison with 0 asks of a number, or what is known of it.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime/elementary.h"

namespace abound::ir {

// One bit for each of the three signs.
enum class Signs : std::uint8_t {
  None,
  Negative,
  Zero,
  NonPositive,
  Positive,
  NonZero,
  NonNegative,
  Any
};

constexpr Signs operator|(Signs a, Signs b) {
  return static_cast<Signs>(static_cast<int>(a) | static_cast<int>(b));
}
constexpr Signs operator&(Signs a, Signs b) {
  return static_cast<Signs>(static_cast<int>(a) & static_cast<int>(b));
}
constexpr Signs operator~(Signs a) {
  return static_cast<Signs>(static_cast<int>(Signs::Any) - static_cast<int>(a));
}
constexpr bool meets(Signs a, Signs b) { return (a & b) != Signs::None; }
constexpr bool is_within(Signs a, Signs b) { return (a & b) == a; }

// Those that -x, x + y and x*y can have.
Signs operator-(Signs x);
Signs operator+(Signs x, Signs y);
Signs operator*(Signs x, Signs y);

// From -1, 0 or 1.
constexpr Signs signs_of(int sign) { return static_cast<Signs>(1 << (sign + 1)); }
Signs signs_of(runtime::Sign sign);

// The comparison of a number with 0: "<=". Only for a set that is neither empty nor full.
std::string_view symbol_of(Signs signs);
std::optional<Signs> find_signs(std::string_view symbol);

// Whether the signs alone put an argument in the function's domain. `exponent` is for the powers.
bool is_in_domain(runtime::Elementary function, Signs argument, Signs exponent);

}  // namespace abound::ir
