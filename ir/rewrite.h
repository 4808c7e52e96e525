// The algebraic simplifications that a Builder applies to each new node.
#pragma once

#include "ir/builder.h"

namespace abound::ir {

// A simpler value that equals `node` wherever it has one, or no_value.
Value rewrite(Builder& builder, const Node& node);

// Whether a Require node holds whatever the variables are.
bool always_holds(const Builder& builder, const Node& requirement);

}  // namespace abound::ir
