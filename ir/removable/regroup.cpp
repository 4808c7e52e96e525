#include <algorithm>

#include "ir/builder.h"
#include "ir/removable/dominators.h"
#include "ir/removable/removable.h"

namespace abound::ir {
namespace {

constexpr int deepest_product = 6;

// The factors above and below the line, by their root.
using Groups = std::map<Value, std::array<std::vector<Value>, 2>>;

// A product that other values are functions of stays whole, as x*y does beside sin(x*y).
void collect(const Function& function, const Dominators& tree, Value v, bool is_below, int depth,
             Groups& groups) {
  const Node& node = function.nodes[v];
  const bool splits = (node.op == Op::Mul || node.op == Op::Div) && tree.root(v) == v &&
                      (depth == 0 || !tree.has_children(v)) && depth < deepest_product;
  if (!splits) return groups[tree.root(v)][is_below].push_back(v);
  collect(function, tree, node.a, is_below, depth + 1, groups);
  collect(function, tree, node.b, is_below != (node.op == Op::Div), depth + 1, groups);
}

}  // namespace

std::optional<Function> regroup_quotients(const Function& function) {
  const Dominators tree(function);
  std::map<Value, Groups> quotients;
  for (Value v = 0; v < function.nodes.size(); ++v) {
    if (function.nodes[v].op != Op::Div || tree.root(v) != v) continue;
    Groups groups;
    collect(function, tree, v, false, 0, groups);
    auto is_quotient = [](const auto& group) {
      return group.first != no_value && !group.second[0].empty() && !group.second[1].empty();
    };
    if (std::ranges::any_of(groups, is_quotient)) quotients.emplace(v, std::move(groups));
  }
  if (quotients.empty()) return std::nullopt;

  Builder builder;
  builder.declare_like(function);
  std::vector<Value> copies;
  auto product = [&](const std::vector<Value>& factors) {
    Value result = builder.constant(1);
    for (Value factor : factors) result = builder.mul(result, copies[factor]);
    return result;
  };
  for (const Node& node : function.nodes) {
    const auto found = quotients.find(copies.size());
    if (found == quotients.end()) {
      copies.push_back(builder.insert(node, copies));
      continue;
    }
    builder.location = node.location;
    Value result = builder.constant(1);
    for (const auto& [root, sides] : found->second) {
      result =
          builder.mul(result, builder.elementwise(Op::Div, product(sides[0]), product(sides[1])));
    }
    copies.push_back(builder.shape(result) == node.shape ? result
                                                         : builder.fill(result, node.shape));
  }
  std::vector<Value> results = function.results;
  for (Value& result : results) result = copies[result];
  return builder.finish(std::move(results), function.shape);
}

}  // namespace abound::ir
