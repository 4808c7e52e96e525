// What holds wherever a value is needed.
//
// In where(x > 1, log(x), 0) the logarithm matters only at points with x > 1, so its rule may
// assume that. A value that is needed in several places keeps the literals that they share.
#pragma once

#include "ir/conditions/literals.h"

namespace abound::ir {

class Premises {
 public:
  // Sorted. One about a tensor has the node's shape, and holds element by element.
  using Literals = std::shared_ptr<const std::vector<Literal>>;

  explicit Premises(const Function& function);

  // Null if there are none. A requirement is needed where its guard holds.
  Literals of(Value node) const { return known_.empty() ? nullptr : known_[node]; }
  // Those under which a node reads one of its operands.
  Literals of_reading(Value node, int operand) const;

 private:
  Literals extended(const Literals& literals, Value condition, bool truth) const;
  Literals for_shape(const Literals& literals, const Shape& shape) const;

  std::span<const Node> nodes_;
  std::vector<Literals> known_;  // Empty for a function without conditions.
};

}  // namespace abound::ir
