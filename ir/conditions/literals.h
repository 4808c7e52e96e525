// What a condition says of single values.
#pragma once

#include "ir/function.h"

namespace abound::ir {

// That `margin` has one of these signs.
struct Literal {
  Value margin;
  Signs signs;

  auto operator<=>(const Literal&) const = default;
};

// To know fewer is always sound, and this many keep the work linear in a function's length.
inline constexpr std::size_t most_literals = 64;

// Appends some that follow where the condition has this truth. Of a tensor, they hold elementwise.
void append_literals(std::span<const Node> nodes, Value condition, bool truth,
                     std::vector<Literal>& literals);

}  // namespace abound::ir
