#include "ir/conditions/premises.h"

#include <algorithm>

#include "runtime/cancellation.h"

namespace abound::ir {
namespace {

using Literals = Premises::Literals;

Literals shared(std::vector<Literal> literals) {
  if (literals.empty()) return nullptr;
  return std::make_shared<const std::vector<Literal>>(std::move(literals));
}

Literals in_common(const Literals& a, const Literals& b) {
  if (a == b || !a || !b) return a == b ? a : nullptr;
  std::vector<Literal> both;
  std::ranges::set_intersection(*a, *b, std::back_inserter(both));
  return both.size() == a->size() ? a : shared(std::move(both));
}

}  // namespace

Premises::Premises(const Function& function) : nodes_(function.nodes) {
  if (std::ranges::find(nodes_, Op::Test, &Node::op) == nodes_.end()) return;
  known_.resize(nodes_.size());
  std::vector<bool> is_needed(nodes_.size());
  for (Value result : function.results) is_needed[result] = true;
  for (auto v = static_cast<Value>(nodes_.size()); v-- > 0;) {
    runtime::poll(100);
    const Node& node = nodes_[v];
    if (node.guard() != no_value) known_[v] = extended(nullptr, node.guard(), true);
    const std::array operands = node.operands();
    for (int i = 0; i < std::ssize(operands); ++i) {
      const Value operand = operands[i];
      if (operand == no_value || (is_needed[operand] && !known_[operand])) continue;
      const Literals here = for_shape(of_reading(v, i), nodes_[operand].shape);
      known_[operand] = is_needed[operand] ? in_common(known_[operand], here) : here;
      is_needed[operand] = true;
    }
  }
}

Literals Premises::of_reading(Value v, int operand) const {
  if (known_.empty()) return nullptr;
  const Node& node = nodes_[v];
  // One element of its result may read any of the operand's.
  if (!facts(node.op).is_elementwise) return for_shape(known_[v], {});
  if (node.op == Op::Require && operand == 2) return nullptr;
  const bool is_lazy = node.op == Op::Select || node.op == Op::And || node.op == Op::Or;
  if (!is_lazy || operand == 0) return known_[v];
  return extended(known_[v], node.a, node.op != Op::Or && operand == 1);
}

Literals Premises::extended(const Literals& literals, Value condition, bool truth) const {
  std::vector<Literal> all;
  append_literals(nodes_, condition, truth, all);
  if (all.empty()) return literals;
  if (literals) all.insert(all.end(), literals->begin(), literals->end());
  all.resize(std::min(all.size(), most_literals));
  std::ranges::sort(all);
  all.erase(std::ranges::unique(all).begin(), all.end());
  return shared(std::move(all));
}

// A scalar is needed if any element of a tensor is, so what holds only for those is lost.
Literals Premises::for_shape(const Literals& literals, const Shape& shape) const {
  auto is_of_scalar = [&](const Literal& each) { return nodes_[each.margin].shape.empty(); };
  if (!literals || !shape.empty() || std::ranges::all_of(*literals, is_of_scalar)) return literals;
  std::vector<Literal> kept;
  std::ranges::copy_if(*literals, std::back_inserter(kept), is_of_scalar);
  return shared(std::move(kept));
}

}  // namespace abound::ir
