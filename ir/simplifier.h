// Adds nodes to a graph, each in its simplest form: constants are folded, and spelled-out atoms
// recognised. A simplified value equals the one asked for wherever that has a value.
#pragma once

#include <map>

#include "ir/graph.h"

namespace abound::ir {

// Records no requirement of its own. Shapes are the caller's to check.
class Simplifier : public Graph {
 public:
  // Any node. A requirement that always holds is dropped, and gives no_value.
  Value insert(Node node);
  // The same for a node of another function, whose value v is copies[v] here.
  Value insert(Node node, std::span<const Value> copies);
  Value elementwise(Op op, Value a, Value b = no_value, Attribute attribute = {});

  Value select(Value condition, Value then, Value otherwise);
  Value test(Signs signs, Value a) { return elementwise(Op::Test, a, no_value, signs); }
  Value negation(Value condition) { return elementwise(Op::Not, condition); }

  Value constant(const Rational& number) {
    return insert({.op = Op::Constant, .attribute = number});
  }
  Value neg(Value a) { return elementwise(Op::Neg, a); }
  Value add(Value a, Value b) { return elementwise(Op::Add, a, b); }
  Value sub(Value a, Value b) { return elementwise(Op::Sub, a, b); }
  Value mul(Value a, Value b) { return elementwise(Op::Mul, a, b); }
  Value gather(Value a, const Walk& walk, Shape shape) {
    return along(Op::Gather, a, walk, std::move(shape));
  }
  Value fill(Value scalar, Shape shape);

  // For a tensor u^c that was written exp(c*log(u)), the product. Otherwise no_value. The power
  // does not read the logarithm, yet rests on what that requires.
  Value replaced_argument(Value power) const;

 protected:
  Value along(Op op, Value a, const Walk& walk, Shape shape);
  bool always_holds(const Node& requirement) const;

 private:
  Signs known_signs(Value value) const;

  std::map<Value, Value> replaced_arguments_;
};

}  // namespace abound::ir
