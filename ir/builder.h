// Builds functions. Constants are folded, spelled-out atoms recognised and common subexpressions
// shared as the nodes arrive, so every pass that rebuilds a function simplifies it too.
#pragma once

#include <optional>
#include <span>

#include "ir/function.h"
#include "ir/index_set.h"

namespace abound::ir {

// Shapes are the caller's to check. A limit that is passed throws Error at `location`.
class Builder {
 public:
  Location location;  // Given to the nodes that follow.

  Value variable(std::string name, Shape shape = {});
  Value given(std::string name, Shape shape = {});
  Value constant(const Rational& number);
  Value tensor(std::shared_ptr<const Data> data, Shape shape);
  Value pi();
  Value unknown(Value lo, Value hi);

  Value neg(Value a);
  Value add(Value a, Value b);
  Value sub(Value a, Value b);
  Value mul(Value a, Value b);
  Value min(Value a, Value b);
  Value max(Value a, Value b);
  // These three also record what they require of their operands.
  Value div(Value a, Value b);
  Value power(Value base, Value exponent);
  Value apply(Elementary function, Value a);

  // No requirement is recorded.
  Value elementwise(Op op, Value a, Value b = no_value, Attribute attribute = {});

  Value freeze(Value a);
  Value gather(Value a, const Walk& walk, Shape shape);
  Value scatter(Value a, const Walk& walk, Shape shape);
  Value scatter_max(Value a, const Walk& walk, Shape shape);
  Value matmul(Value a, Value b, const ProductShape& product, Shape shape);
  Value reshape(Value a, Shape shape);
  Value fill(Value scalar, Shape shape);

  // Adds any node, simplified, and no requirement with it.
  Value insert(Node node);
  // The same for a node of another function, whose value v is copies[v] here.
  Value insert(Node node, std::span<const Value> copies);
  // Declares the variables and given parameters of `function`, whose nodes are to be inserted.
  void declare_like(const Function& function);
  // Copies `callee`, with these values for its variables and given parameters, and returns its
  // results. The copies keep their own locations.
  std::vector<Value> inline_call(const Function& callee, std::span<const Value> variables,
                                 std::span<const Value> given = {});

  // A reference that the next node may invalidate.
  const Node& node(Value value) const { return function_.nodes[value]; }
  Shape shape(Value value) const { return node(value).shape; }
  std::optional<Rational> exact(Value value) const;
  // Whether it depends on a variable.
  bool varies(Value value) const { return facts_[value].varies; }
  runtime::Sign sign(Value value) const { return facts_[value].sign; }

  // The function that computes `result`, without dead code.
  Function finish(Value result) const;
  Function finish(std::vector<Value> results, Shape shape) const;

 private:
  struct Facts {
    bool varies = false;
    runtime::Sign sign = runtime::Sign::Unknown;
  };

  Value partial(Elementary function, Value a, Value parameter = no_value);
  Value power_by_tensor(Value base, Value exponents);
  Value intern(Node node);
  Facts facts_of(const Node& node) const;

  Function function_;
  std::vector<Facts> facts_;
  IndexSet shared_;
  std::int64_t variable_elements_ = 0;
  std::int64_t given_elements_ = 0;
};

}  // namespace abound::ir
