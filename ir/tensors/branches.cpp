#include "ir/tensors/branches.h"

#include <algorithm>
#include <map>
#include <utility>

#include "ir/conditions/literals.h"
#include "runtime/cancellation.h"

namespace abound::ir::tensors {
namespace {

Value joined(Builder& builder, Op op, Value a, Value b) {
  std::array operands = {a, b};
  align(builder, operands);
  return builder.elementwise(op, operands[0], operands[1]);
}

Value any(Builder& builder, Value condition) {
  if (builder.node(condition).shape.empty()) return condition;
  const Value count =
      builder.scatter(condition, straight_walk(0, element_count(builder.shape(condition)), 0), {});
  return builder.test(Signs::Positive, count);
}

bool keeps_places(const Builder& builder, const Node& node) {
  if (node.op != Op::Gather) return facts(node.op).is_elementwise;
  const Shape& from = builder.node(node.a).shape;
  return common_shape(from, node.shape) == node.shape &&
         node.walk() == broadcast_walk(from, node.shape);
}

// For each value of a branch that began at `first`, whether its elements reach only the places that
// broadcasting would give them. Values that `result` does not read count too, since what the
// simplifier drops keeps its needs. The counts that guard those needs are no part of the branch.
std::map<Value, bool> elements_in_place(const Builder& builder, Value result, Value first,
                                        std::span<const Need> needs) {
  const Value earliest = std::ranges::min(needs, {}, &Need::of).of;
  std::map<Value, bool> in_place = {{result, true}};
  for (const Need& need : needs) {
    if (need.of != no_value) in_place.emplace(need.of, true);
  }
  for (Value v = first; v < builder.next_value(); ++v) {
    const Node& node = builder.node(v);
    const bool may_be_guard =
        builder.is_condition(v) || (node.op == Op::Scatter && builder.is_condition(node.a));
    if (!may_be_guard) in_place.emplace(v, true);
  }
  for (auto each = in_place.end(); each != in_place.begin();) {
    runtime::poll(100);
    const auto [value, is_in_place] = *--each;
    const Node& node = builder.node(value);
    const bool stays = is_in_place && keeps_places(builder, node);
    for (Value operand : {node.a, node.b, node.c, builder.replaced_argument(value)}) {
      if (operand == no_value || operand < earliest) continue;
      in_place.try_emplace(operand, true).first->second &= stays;
    }
  }
  return in_place;
}

void add_guard(Builder& builder, Node& requirement, Value guard) {
  if (requirement.c != no_value) guard = joined(builder, Op::And, guard, requirement.c);
  requirement.c = guard;
  requirement.shape = *common_shape(requirement.shape, builder.shape(guard));
  for (Value* operand : {&requirement.a, &requirement.b, &requirement.c}) {
    if (*operand == no_value || builder.node(*operand).shape.empty()) continue;
    *operand = broadcast(builder, *operand, requirement.shape);
  }
}

}  // namespace

Value compare(Builder& builder, Signs signs, Value a, Value b) {
  // The greater side comes first, so that a > b and b < a are one node.
  if (is_within(signs, Signs::NonPositive) && signs != Signs::Zero) {
    return compare(builder, -signs, b, a);
  }
  return builder.test(signs, broadcasting(builder, &Builder::sub, a, b));
}

Value guarded(Builder& builder, Value condition, const Branch& branch) {
  const Location location = builder.location;
  const Value first = builder.next_value();
  Value result = no_value;
  std::vector<Need> needs = builder.needs_of([&] { result = branch(); });
  builder.location = location;

  const Shape shape = builder.shape(condition);
  std::map<Value, bool> in_place;
  if (!shape.empty() && !needs.empty()) in_place = elements_in_place(builder, result, first, needs);
  for (Need& need : needs) {
    const Shape own = need.requirement.shape;
    const bool is_whole = need.takers != no_value, stays = in_place[need.of];
    if (shape.empty() || (!is_whole && !own.empty() && stays && common_shape(own, shape))) {
      add_guard(builder, need.requirement, condition);
    } else {
      // Of nested branches, one and the same element has to take both.
      const bool is_nested = is_whole && stays && common_shape(builder.shape(need.takers), shape);
      need.takers = is_nested ? joined(builder, Op::And, condition, need.takers) : condition;
      need.of = result;
      add_guard(builder, need.requirement, any(builder, need.takers));
    }
    builder.require(std::move(need));
  }
  return result;
}

Value where(Builder& builder, Value condition, const Branch& then, const Branch& otherwise) {
  std::array operands = {condition, guarded(builder, condition, then),
                         guarded(builder, builder.negation(condition), otherwise)};
  align(builder, operands);
  return builder.select(operands[0], operands[1], operands[2]);
}

Value both(Builder& builder, Value first, const Branch& second) {
  return joined(builder, Op::And, first, guarded(builder, first, second));
}

Value either(Builder& builder, Value first, const Branch& second) {
  return joined(builder, Op::Or, first, guarded(builder, builder.negation(first), second));
}

// A few elements are joined one by one, which lets each be a premise.
Value all(Builder& builder, Value condition) {
  const std::int64_t count = element_count(builder.shape(condition));
  if (std::cmp_greater(count, most_literals)) {
    return builder.negation(any(builder, builder.negation(condition)));
  }
  Value result = builder.gather(condition, straight_walk(0, 1), {});
  for (std::int64_t i = 1; i < count; ++i) {
    result = joined(builder, Op::And, result, builder.gather(condition, straight_walk(i, 1), {}));
  }
  return result;
}

}  // namespace abound::ir::tensors
