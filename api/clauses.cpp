#include "api/clauses.h"

#include <fmt/core.h>

#include "ir/builder.h"

namespace abound::api {

Constant constant(const ir::Rational& number) {
  ir::Builder builder;
  return builder.finish(builder.constant(number));
}

ir::Location Origin::location_of(std::string_view option) const {
  for (const auto& [name, where] : options) {
    if (name == option) return where;
  }
  return location;
}

void Origin::ignore(std::string_view option, std::string_view when) {
  for (const auto& [name, where] : options) {
    if (name != option) continue;
    warnings.emplace_back(fmt::format("'{}' has no effect {}", option, when), where,
                          "leave it out");
  }
}

}  // namespace abound::api
