#include "runtime/elementary.h"

#include <array>

namespace abound::runtime {
namespace {

constexpr ElementaryFacts facts_of(Elementary function, std::string_view name) {
  using enum Elementary;
  switch (function) {
    case Log:
      return {name, "greater than 0"};
    case Log1p:
      return {name, "greater than -1"};
    case Sqrt:
      return {name, "at least 0", Sign::NonNegative};
    case Tan:
      return {name, "other than an odd multiple of pi/2"};
    case Asin:
      return {name, "between -1 and 1"};
    case Acos:
      return {name, "between -1 and 1", Sign::NonNegative};
    case IntegerPower:
      return {name, "other than 0"};
    case RealPower:
      return {name, "at least 0, and greater than 0 if the exponent is negative",
              Sign::NonNegative};
    case Exp:
    case Cosh:
    case Sigmoid:
    case Softplus:
      return {name, "", Sign::Positive};
    case Abs:
    case Relu:
      return {name, "", Sign::NonNegative};
    default:
      return {name, ""};
  }
}

#define ABOUND_FACTS(Type, name) facts_of(Elementary::Type, #name),
constexpr std::array all_facts = {ABOUND_FUNCTIONS(ABOUND_FACTS)};
#undef ABOUND_FACTS

#define ABOUND_ENUMERATOR(Type, name) Elementary::Type,
constexpr std::array named = {ABOUND_NAMED_FUNCTIONS(ABOUND_ENUMERATOR)};
#undef ABOUND_ENUMERATOR

}  // namespace

const ElementaryFacts& facts(Elementary function) {
  return all_facts[static_cast<std::size_t>(function)];
}

std::span<const Elementary> named_functions() { return named; }

std::optional<Elementary> find_elementary(std::string_view name) {
  for (std::size_t i = 0; i < all_facts.size(); ++i) {
    if (all_facts[i].name == name) return static_cast<Elementary>(i);
  }
  return std::nullopt;
}

}  // namespace abound::runtime
