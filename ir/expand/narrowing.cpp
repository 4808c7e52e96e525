#include "ir/expand/narrowing.h"

namespace abound::ir {
namespace {

// Enough to get from 1 - (x^2 + y^2) to x, or from 1 - abs(2*x - 1).
constexpr int deepest = 4;

using Bounds = runtime::Interval<double>;

}  // namespace

Narrowing::Narrowing(std::span<const Node> nodes, std::span<const Enclosed> values,
                     Emitter& emitter)
    : nodes_(nodes), values_(values), emitter_(emitter) {
  for (const Node& node : nodes) {
    if (node.op != Op::Test) continue;
    is_reached_.resize(nodes.size());
    mark(node.a, deepest);
  }
}

bool Narrowing::can_invert(const Node& node) const {
  if (node.op != Op::Apply) {
    return node.op == Op::Neg || node.op == Op::Add || node.op == Op::Sub || node.op == Op::Mul;
  }
  return node.function() == Elementary::Abs ||
         (node.function() == Elementary::IntegerPower && nodes_[node.exponent()].number() == 2);
}

void Narrowing::mark(Value value, int depth) {
  if (value == no_value || nodes_[value].op == Op::Constant) return;
  is_reached_[value] = true;
  if (depth == 0 || !can_invert(nodes_[value])) return;
  mark(nodes_[value].a, depth - 1);
  mark(nodes_[value].b, depth - 1);
}

bool Narrowing::leads_to(Value from, Value target, int depth) const {
  if (from == target) return true;
  if (from == no_value || from < target || depth == 0 || !can_invert(nodes_[from])) return false;
  return leads_to(nodes_[from].a, target, depth - 1) || leads_to(nodes_[from].b, target, depth - 1);
}

Value Narrowing::range(Value value, std::span<const Literal> literals, Value reader) {
  target_ = value;
  reader_ = reader;
  range_ = values_[value].range;
  for (const auto& [margin, signs] : literals) {
    if (signs == Signs::NonZero || !leads_to(margin, value, deepest)) continue;
    auto reach = [&](Signs side) { return meets(signs, side) ? runtime::infinity : 0.0; };
    descend(margin, emitter_.constant(Bounds{reach(Signs::Negative), reach(Signs::Positive)}),
            deepest);
  }
  return range_;
}

void Narrowing::descend(Value from, Value allowed, int depth) {
  if (from == target_) {
    range_ = emitter_.intersect(range_, allowed);
    return;
  }
  const Node& node = nodes_[from];
  for (const bool is_first : {true, false}) {
    const auto [next, other] = is_first ? std::pair(node.a, node.b) : std::pair(node.b, node.a);
    const bool lacks_other = node.op != Op::Apply && other != no_value && other >= reader_;
    if (lacks_other || !leads_to(next, target_, depth - 1)) continue;
    descend(next, preimage(node, is_first, allowed), depth - 1);
  }
}

Value Narrowing::preimage(const Node& node, bool of_first, Value allowed) {
  if (node.op == Op::Neg) return emitter_.neg(allowed);
  if (node.op == Op::Apply) {
    Value size = emitter_.emit(Opcode::Max, allowed, Emitter::zero);
    if (node.function() != Elementary::Abs) {
      size = emitter_.call(Opcode::Image, Elementary::Sqrt, {size, Emitter::zero, no_value});
    }
    return emitter_.emit(Opcode::Hull, emitter_.neg(size), size);
  }
  const Value other = values_[of_first ? node.b : node.a].range;
  if (node.op == Op::Mul) return emitter_.emit(Opcode::DivStrict, allowed, other);
  if (node.op == Op::Add) return emitter_.sub(allowed, other);
  return of_first ? emitter_.add(allowed, other) : emitter_.sub(other, allowed);
}

}  // namespace abound::ir
