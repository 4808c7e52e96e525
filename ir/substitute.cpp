// The passes that rebuild a function with other values for its variables.
#include <algorithm>

#include "ir/builder.h"
#include "ir/transforms.h"

namespace abound::ir {
namespace {

std::vector<Value> declare_given(Builder& builder, const std::vector<Parameter>& parameters,
                                 const std::string& suffix = "") {
  std::vector<Value> values;
  values.reserve(parameters.size());
  for (const auto& [name, shape] : parameters)
    values.push_back(builder.given(name + suffix, shape));
  return values;
}

Function finish_call(Builder& builder, const Function& callee,
                     const std::vector<Value>& variables) {
  std::vector<Value> given = declare_given(builder, callee.given);
  return builder.finish(builder.inline_call(callee, variables, given), callee.shape);
}

}  // namespace

Function simplify(const Function& function) {
  Builder builder;
  return finish_call(builder, function, builder.variables_like(function));
}

Function at_given_point(const Function& function) {
  Builder builder;
  return finish_call(builder, function, declare_given(builder, function.variables));
}

Function along_direction(const Function& function, bool rate_per_variable) {
  Builder builder;
  std::vector<Value> point = declare_given(builder, function.variables);
  std::vector<Value> direction = declare_given(builder, function.variables, "_direction");
  Value rate = no_value;
  for (std::size_t i = 0; i < point.size(); ++i) {
    if (i == 0 || rate_per_variable) rate = builder.variable("rate" + std::to_string(i));
    point[i] = builder.add(point[i], builder.mul(rate, direction[i]));
  }
  return finish_call(builder, function, point);
}

Function requirements_of(const Function& function) {
  Builder builder;
  builder.inline_call(function, builder.variables_like(function));
  return builder.finish(builder.constant(0));
}

std::vector<bool> guarded_variables(const Function& function) {
  std::vector<bool> guarded(element_count(function.variables));
  for (const Node& node : requirements_of(function).nodes) {
    if (node.op != Op::Variable) continue;
    std::fill_n(guarded.begin() + node.first(), element_count(node.shape), true);
  }
  return guarded;
}

}  // namespace abound::ir
