#include "ir/removable/dominators.h"

#include <algorithm>

namespace abound::ir {

Dominators::Dominators(const Function& function)
    : parents_(function.nodes.size(), no_value), roots_(parents_), children_(parents_.size()) {
  for (Value v = 0; v < function.nodes.size(); ++v) {
    const Node& node = function.nodes[v];
    if (node.op != Op::Variable && !varies(node.a) && !varies(node.b) && !varies(node.c)) continue;
    constexpr Op plain[] = {Op::Neg, Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Apply};
    if (std::ranges::count(plain, node.op) > 0) {
      parents_[v] =
          common_ancestor(varies(node.a) ? node.a : node.b, varies(node.b) ? node.b : node.a);
    }
    roots_[v] = parents_[v] == no_value ? v : roots_[parents_[v]];
    if (parents_[v] != no_value) children_[parents_[v]].push_back(v);
  }
}

// A long walk is given up, so that the whole stays linear.
Value Dominators::common_ancestor(Value a, Value b) const {
  constexpr int longest_walk = 256;
  if (roots_[a] != roots_[b]) return no_value;
  for (int steps = 0; steps < longest_walk; ++steps) {
    if (a == b) return a;
    Value& later = a > b ? a : b;
    later = parents_[later];
  }
  return roots_[a];
}

std::vector<Value> Dominators::descendants(Value v) const {
  std::vector<Value> all = children_[v];
  for (std::size_t next = 0; next < all.size(); ++next) {
    const std::vector<Value>& more = children_[all[next]];
    all.insert(all.end(), more.begin(), more.end());
  }
  std::ranges::sort(all);
  return all;
}

Value divisor_of(const Function& function, const Node& node) {
  if (node.op == Op::Div) return node.b;
  const bool is_power = node.op == Op::Apply && node.function() == Elementary::IntegerPower;
  return is_power && function.nodes[node.b].number().sign() < 0 ? node.a : no_value;
}

}  // namespace abound::ir
