// The nodes of a function that is being built. Equal ones are shared, and what shows of each value
// without a region is kept beside it.
#pragma once

#include <optional>

#include "ir/function.h"
#include "ir/index_set.h"

namespace abound::ir {

class Graph {
 public:
  Location location;  // Given to the nodes that follow.

  // A reference that the next node may invalidate.
  const Node& node(Value value) const { return function_.nodes[value]; }
  Shape shape(Value value) const { return node(value).shape; }
  Value next_value() const { return static_cast<Value>(function_.nodes.size()); }
  std::optional<Rational> exact(Value value) const;
  // Whether it depends on a variable.
  bool varies(Value value) const { return facts_[value].varies; }
  bool is_condition(Value value) const { return facts_[value].is_condition; }
  // Of a condition that is known to hold everywhere, or nowhere.
  std::optional<bool> truth(Value condition) const;
  runtime::Sign sign(Value value) const { return facts_[value].sign; }

  // Throws Error if a tensor of this shape would pass a limit.
  void check_size(const Shape& shape) const;

  // The function that computes `result`, without dead code.
  Function finish(Value result) const;
  Function finish(std::vector<Value> results, Shape shape) const;

 protected:
  // Adds the node as it is, unless it is there already.
  Value intern(Node node);

  Function function_;

 private:
  struct Facts {
    bool varies = false;
    bool is_condition = false;
    runtime::Sign sign = runtime::Sign::Unknown;
  };

  runtime::Sign sign_of(const Node& node) const;

  std::vector<Facts> facts_;
  IndexSet shared_;
};

}  // namespace abound::ir
