#include "runtime/elementary.h"

#include <array>

#include "runtime/functions/catalog.h"

namespace abound::runtime {
namespace {

template <class F>
constexpr std::optional<Sign> sufficient_sign() {
  if (std::string_view(F::requirement).empty()) return Sign::Unknown;
  if constexpr (requires { F::sufficient_sign; }) {
    return F::sufficient_sign;
  } else if constexpr (__is_base_of(functions::Smooth, F)) {
    if (F::has_poles || F::domain.lo > 0 || F::domain.hi < infinity) return std::nullopt;
    // A power is 0 or has a pole at 0, depending on its exponent.
    const bool lacks_zero = F::has_exponent || (F::domain.lo == 0 && F::domain.open);
    return lacks_zero ? Sign::Positive : Sign::NonNegative;
  }
  return std::nullopt;
}

template <class F>
constexpr std::optional<Domain> interval_domain() {
  constexpr bool has_gaps = requires(Interval<double> y) { F::coverage(y, y); };
  if constexpr (__is_base_of(functions::Smooth, F) && !has_gaps) {
    if (!F::has_poles) return F::domain;
  }
  return std::nullopt;
}

template <class F>
constexpr ElementaryFacts facts_of(std::string_view name) {
  return {name,
          F::requirement,
          F::sign,
          sufficient_sign<F>(),
          F::has_exponent,
          __is_base_of(functions::Stepped, F),
          interval_domain<F>()};
}

#define ABOUND_FACTS(Type, name) facts_of<functions::Type>(#name),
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
