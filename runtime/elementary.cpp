#include "runtime/elementary.h"

#include <array>

#include "runtime/functions/catalog.h"

namespace abound::runtime {
namespace {

#define ABOUND_FACTS(Type, name) \
  ElementaryFacts{#name, functions::Type::requirement, functions::Type::sign},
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
