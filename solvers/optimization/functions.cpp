#include "solvers/optimization/functions.h"

#include "ir/builder.h"

namespace abound::solvers::optimization {
namespace {

std::vector<ir::Value> declare_variables(ir::Builder& builder, const ir::Function& function) {
  std::vector<ir::Value> variables;
  variables.reserve(function.variables.size());
  for (const auto& [name, shape] : function.variables) {
    variables.push_back(builder.variable(name, shape));
  }
  return variables;
}

}  // namespace

ir::Function negated(const ir::Function& scalar) {
  runtime::RoundNearest for_builder;
  ir::Builder builder;
  auto results = builder.inline_call(scalar, declare_variables(builder, scalar));
  return builder.finish(builder.neg(results.front()));
}

ir::Function bundled(const ir::Function& objective, std::span<const Inequality> constraints) {
  runtime::RoundNearest for_builder;
  ir::Builder builder;
  auto variables = declare_variables(builder, objective);
  auto results = builder.inline_call(objective, variables);
  std::int64_t outputs = 1;
  for (const Inequality& constraint : constraints) {
    auto margins = builder.inline_call(constraint.margin, variables);
    results.insert(results.end(), margins.begin(), margins.end());
    outputs += ir::element_count(constraint.margin.shape);
  }
  return builder.finish(std::move(results), {outputs});
}

ir::Function output_of(const ir::Function& function, std::int64_t output) {
  runtime::RoundNearest for_builder;
  ir::Builder builder;
  auto results = builder.inline_call(function, declare_variables(builder, function));
  auto result = results.begin();
  for (; output >= ir::element_count(builder.shape(*result)); ++result) {
    output -= ir::element_count(builder.shape(*result));
  }
  if (builder.shape(*result).empty()) return builder.finish(*result);
  return builder.finish(builder.gather(*result, {.offset = output}, {}));
}

// With its results thrown away, all that is left of a function is what it requires.
std::vector<bool> guarded_variables(const ir::Function& function) {
  runtime::RoundNearest for_builder;
  ir::Builder builder;
  builder.inline_call(function, declare_variables(builder, function));
  std::vector<bool> guarded(ir::element_count(function.variables));
  for (const ir::Node& node : builder.finish(builder.constant(0)).nodes) {
    if (node.op != ir::Op::Variable) continue;
    std::fill_n(guarded.begin() + node.first(), ir::element_count(node.shape), true);
  }
  return guarded;
}

}  // namespace abound::solvers::optimization
