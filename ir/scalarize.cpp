#include <algorithm>

#include "ir/builder.h"
#include "ir/transforms.h"

namespace abound::ir {
namespace {

bool is_leaf(const Node& node) { return node.a == no_value; }

// The number of scalar operations that the tensor nodes stand for, or more than `budget`.
std::int64_t scalar_cost(const Function& function, std::int64_t budget, std::int64_t terms) {
  std::int64_t cost = 0;
  std::vector<bool> varies(function.nodes.size());
  std::vector<bool> mixes(function.nodes.size());
  for (std::size_t i = 0; i < function.nodes.size() && cost <= budget; ++i) {
    const Node& node = function.nodes[i];
    auto inherits = [&](const std::vector<bool>& property) {
      return std::ranges::any_of(node.operands(),
                                 [&](Value v) { return v != no_value && property[v]; });
    };
    varies[i] = node.op == Op::Variable || inherits(varies);
    mixes[i] = inherits(mixes) || (varies[i] && node.op == Op::MatMul);

    std::int64_t elements = element_count(node.shape);
    if (node.op == Op::MatMul) elements *= node.product().inner;
    if (node.op == Op::Scatter || node.op == Op::ScatterMax) {
      elements = std::max(elements, step_count(node.walk()));
    }
    if (node.op == Op::Put) elements = std::max(elements, std::ssize(node.data()->lo));
    bool is_scalar = node.shape.empty() && elements == 1 && node.op != Op::MatMul;
    if (is_scalar || is_leaf(node)) continue;
    cost += std::min(elements, budget + 1) * (mixes[i] ? std::min(terms, budget + 1) : 1);
  }
  for (Value result : function.results) {
    const Node& node = function.nodes[result];
    if (is_leaf(node) && !node.shape.empty()) cost += element_count(node.shape);
  }
  return cost;
}

class Scalarizer {
 public:
  explicit Scalarizer(const Function& function)
      : function_(function), elements_(function.nodes.size()) {
    builder_.declare_like(function);
  }

  Function run() {
    for (std::size_t i = 0; i < function_.nodes.size(); ++i) {
      const Node& node = function_.nodes[i];
      builder_.location = node.location;
      if (!is_leaf(node)) elements_[i] = spell_out(node);
    }
    std::vector<Value> results;
    for (Value result : function_.results) {
      std::int64_t count = element_count(function_.nodes[result].shape);
      for (std::int64_t e = 0; e < count; ++e) results.push_back(element(result, e));
    }
    return builder_.finish(std::move(results), function_.shape);
  }

 private:
  // A leaf may be huge, so only the elements that are read are made.
  Value element(Value value, std::int64_t index) {
    if (value == no_value) return no_value;
    const Node& node = function_.nodes[value];
    if (node.shape.empty()) index = 0;
    if (!is_leaf(node)) return elements_[value][index];
    return builder_.gather(builder_.insert(node), straight_walk(index, 1), {});
  }

  std::vector<Value> spell_out(const Node& node) {
    std::vector<Value> result(element_count(node.shape), no_value);
    if (node.op == Op::Scatter || node.op == Op::ScatterMax || node.op == Op::Put)
      return scatter(node, std::move(result));
    for (std::int64_t e = 0; e < std::ssize(result); ++e) {
      if (node.op == Op::Gather || node.op == Op::Take) {
        result[e] = element(node.a, position(node, e));
      } else if (node.op == Op::MatMul) {
        result[e] = product_element(node, e);
      } else if (facts(node.op).is_elementwise) {
        result[e] = builder_.insert({.op = node.op,
                                     .a = element(node.a, e),
                                     .b = element(node.b, e),
                                     .c = element(node.c, e),
                                     .attribute = node.attribute});
      } else {
        throw std::logic_error("this operation has no scalar form");
      }
    }
    return result;
  }

  std::vector<Value> scatter(const Node& node, std::vector<Value> result) {
    const Op combine = node.op == Op::ScatterMax ? Op::Max : Op::Add;
    const std::int64_t steps = element_count(function_.nodes[node.a].shape);
    for (std::int64_t step = 0; step < steps; ++step) {
      Value& target = result[position(node, step)];
      Value next = element(node.a, step);
      if (combine == Op::Max) next = builder_.freeze(next);
      target = target == no_value ? next : builder_.elementwise(combine, target, next);
    }
    std::ranges::replace(result, no_value, builder_.constant(0));
    return result;
  }

  Value product_element(const Node& node, std::int64_t index) {
    auto [batch, rows, inner, columns] = node.product();
    std::int64_t row = index / columns;
    std::int64_t column_start = row / rows * inner * columns + index % columns;
    Value sum = builder_.constant(0);
    for (std::int64_t i = 0; i < inner; ++i) {
      Value a = element(node.a, row * inner + i);
      sum = builder_.add(sum, builder_.mul(a, element(node.b, column_start + i * columns)));
    }
    return sum;
  }

  const Function& function_;
  Builder builder_;
  std::vector<std::vector<Value>> elements_;
};

}  // namespace

std::optional<Function> scalarize(const Function& function, std::int64_t budget,
                                  std::int64_t terms) {
  std::int64_t cost = scalar_cost(function, budget, terms);
  if (cost == 0 || cost > budget) return std::nullopt;
  return Scalarizer(function).run();
}

}  // namespace abound::ir
