// The signs that follow from some literals by algebra alone.
//
// Intervals are closed, so they cannot see that log(x) has a value wherever x > 0, nor that x > 0.1
// implies 10x >= 1, where rounding is in the way. This can.
#pragma once

#include <map>

#include "ir/conditions/literals.h"

namespace abound::ir {

class Implication {
 public:
  Implication(std::span<const Node> nodes, std::span<const Literal> literals);

  // Holds those that `value` has at the points where it has a value and the literals hold.
  Signs signs(Value value) { return signs(value, deepest); }
  bool meets_requirement(const Node& requirement);

 private:
  // A constant plus rational multiples of values.
  struct Form {
    std::map<Value, Rational> terms;
    Rational constant;
  };
  struct Fact {
    Form form;
    Signs signs;
  };
  // How far an expression is taken apart. People write a condition much as they use it.
  static constexpr int deepest = 5;

  Form form_of(Value value) const;
  void add_to(Form& form, const Rational& weight, Value value, int depth) const;
  void learn_from_size(const Fact& fact);
  Signs signs(Value value, int depth);
  Signs by_facts(const Form& form) const;
  Signs by_operation(const Node& node, int depth);

  std::span<const Node> nodes_;
  std::vector<Fact> facts_;
};

}  // namespace abound::ir
