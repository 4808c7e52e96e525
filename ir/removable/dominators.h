// Which values depend on the variables through a single other value.
#pragma once

#include "ir/function.h"

namespace abound::ir {

// A forest. Each element of a value is a function of the same element of any of its ancestors,
// and of constants, by arithmetic and elementary functions alone.
class Dominators {
 public:
  explicit Dominators(const Function& function);

  bool varies(Value v) const { return v != no_value && roots_[v] != no_value; }
  Value parent(Value v) const { return parents_[v]; }  // no_value for a root.
  Value root(Value v) const { return roots_[v]; }      // no_value for a constant.
  bool has_children(Value v) const { return !children_[v].empty(); }
  // Without v itself, in the order of the function.
  std::vector<Value> descendants(Value v) const;

 private:
  Value common_ancestor(Value a, Value b) const;

  std::vector<Value> parents_, roots_;
  std::vector<std::vector<Value>> children_;
};

// What the node divides by, or no_value.
Value divisor_of(const Function& function, const Node& node);

}  // namespace abound::ir
