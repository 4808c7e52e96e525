#include "solvers/integration/switches.h"

#include <algorithm>

#include "ir/builder.h"
#include "ir/transforms.h"
#include "runtime/rounding.h"

namespace abound::solvers::integration {
namespace {

using ir::Op;
using ir::Value;

// Every cell with a jump pays for an enclosure of each argument.
constexpr std::size_t most_switches = 1000;
constexpr std::int64_t scalar_budget = 20'000;

// Copies the nodes, and lets `replace` exchange the copy of each switch.
template <class Replace>
std::vector<Value> copy_values(const ir::Function& function, ir::Builder& builder,
                               Replace replace) {
  std::vector<Value> copies;
  for (const ir::Node& node : function.nodes) {
    Value copy = builder.insert(node, copies);
    if (ir::can_jump(node) && node.shape.empty() && builder.varies(copies[node.a])) {
      copy = replace(node, copies[node.a], copy);
    }
    copies.push_back(copy);
  }
  return copies;
}

}  // namespace

std::optional<Switches> find_switches(const ir::Function& function) {
  if (std::ranges::none_of(function.nodes, ir::can_jump)) return std::nullopt;
  runtime::RoundNearest for_builder;
  const ir::Function scalars = ir::scalarize(function, scalar_budget).value_or(function);
  Switches switches;

  ir::Builder plain;
  plain.declare_like(scalars);
  std::vector<Value> outputs;
  copy_values(scalars, plain, [&](const ir::Node& node, Value argument, Value value) {
    switches.nodes.push_back(node);
    outputs.insert(outputs.end(), {argument, value});
    return value;
  });
  if (switches.nodes.empty() || switches.nodes.size() > most_switches) return std::nullopt;
  switches.arguments = plain.finish(outputs, {std::ssize(outputs)});

  ir::Builder builder;
  builder.declare_like(scalars);
  const Value which = builder.variable("switch"), forced = builder.variable("value");
  std::int64_t k = 0;
  const auto copies = copy_values(scalars, builder, [&](const ir::Node& node, Value, Value value) {
    const Value is_this = builder.test(ir::Signs::Zero, builder.sub(which, builder.constant(k++)));
    const Value chosen = builder.select(is_this, forced, value);
    return node.op == Op::Test ? builder.test(ir::Signs::Positive, chosen) : chosen;
  });
  switches.forced = builder.finish(copies[scalars.results[0]]);
  return switches;
}

}  // namespace abound::solvers::integration
