// Narrows the range of a value to where some literals hold: x > 1 leaves only [1, 3] of [-1, 3].
#pragma once

#include "ir/conditions/literals.h"
#include "ir/expand/algebra.h"

namespace abound::ir {

class Narrowing {
 public:
  // `values` has an entry for each node, which the expansion fills in as it goes.
  Narrowing(std::span<const Node> nodes, std::span<const Enclosed> values, Emitter& emitter);

  // Whether any literal of the function can narrow it.
  bool reaches(Value value) const { return !is_reached_.empty() && is_reached_[value]; }
  // Uses only the nodes before `reader`. No interval need result if the literals hold nowhere.
  Value range(Value value, std::span<const Literal> literals, Value reader);

 private:
  // Whether the literals' bounds can be passed from the node's result to its operands.
  bool can_invert(const Node& node) const;
  void mark(Value value, int depth);
  bool leads_to(Value from, Value target, int depth) const;
  // Given that the node's value is in `allowed`, where its first or second operand is.
  Value preimage(const Node& node, bool of_first, Value allowed);
  void descend(Value from, Value allowed, int depth);

  std::span<const Node> nodes_;
  std::span<const Enclosed> values_;
  Emitter& emitter_;
  std::vector<bool> is_reached_;  // Empty for a function without conditions.
  // Of the call in hand.
  Value target_ = no_value, reader_ = no_value, range_ = no_value;
};

}  // namespace abound::ir
