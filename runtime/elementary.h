// What the compiler knows about the elementary functions, without their code.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "runtime/functions/table.h"

namespace abound::runtime {

enum class Elementary : std::uint8_t {
#define ABOUND_ENUMERATOR(Type, name) Type,
  ABOUND_FUNCTIONS(ABOUND_ENUMERATOR)
#undef ABOUND_ENUMERATOR
};

// The highest degree that a function's enclosure can be asked for.
inline constexpr int max_enclosure_degree = 72;

// What is known of a value's sign, whatever the arguments are.
enum class Sign : std::uint8_t { Unknown, NonNegative, Positive };

// A domain that is an interval. `open` leaves out its finite ends.
struct Domain {
  double lo = -__builtin_inf();
  double hi = __builtin_inf();
  bool open = false;
};

struct ElementaryFacts {
  std::string_view name;
  // What the argument must satisfy, to follow "must be": "greater than 0". Empty if nothing.
  std::string_view requirement;
  Sign sign = Sign::Unknown;
  // The weakest sign that alone puts an argument in the domain. Absent if none does.
  std::optional<Sign> sufficient_sign;
  bool has_exponent = false;     // As its parameter.
  bool has_jumps = false;        // And is constant between them.
  std::optional<Domain> domain;  // Absent unless it is an interval.
};

const ElementaryFacts& facts(Elementary function);
// The functions that a program can call by name.
std::span<const Elementary> named_functions();
// Finds any function of the table, the two powers included.
std::optional<Elementary> find_elementary(std::string_view name);

}  // namespace abound::runtime
