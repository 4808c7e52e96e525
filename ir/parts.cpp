#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "ir/builder.h"
#include "ir/transforms.h"

namespace abound::ir {
namespace {

constexpr std::int64_t most_elements_to_split = 100'000;

// Splits a function of scalar nodes. The nodes that only add up and scale the summands form a tree
// at the top, and each part is its own summands, scaled as that tree does.
class Splitter {
 public:
  explicit Splitter(const Function& function)
      : function_(function),
        nodes_(function.nodes),
        varies_(nodes_.size()),
        in_tree_(nodes_.size()),
        leader_(nodes_.size()),
        copies_(nodes_.size(), no_value) {
    std::iota(leader_.begin(), leader_.end(), 0);
    find_tree();
    join_summands();
  }

  std::vector<Part> run() {
    std::map<Value, std::vector<Value>> members;
    for (Value v = 0; v < nodes_.size(); ++v) {
      if (varies_[v] && !in_tree_[v]) members[find(v)].push_back(v);
    }
    std::vector<Part> parts;
    if (!in_tree_[function_.results.front()]) return parts;
    parts.reserve(members.size());
    for (const auto& [leader, values] : members) parts.push_back(build(values, parts.empty()));
    return parts;
  }

 private:
  // A negation, or a product or quotient with a constant, that applies to a sum of summands.
  struct Scaling {
    Op op = Op::Add;
    Value constant = no_value;
    std::size_t outer = 0;  // Always an earlier one.
  };
  struct Summand {
    Value value;
    std::size_t scaling;
  };

  bool is_linear(const Node& node) const {
    if (node.op == Op::Mul) return !varies_[node.a] || !varies_[node.b];
    if (node.op == Op::Div) return !varies_[node.b];
    return node.op == Op::Add || node.op == Op::Sub || node.op == Op::Neg;
  }

  void find_tree() {
    std::vector<int> uses(nodes_.size());
    for (Value v = 0; v < nodes_.size(); ++v) {
      varies_[v] = nodes_[v].op == Op::Variable;
      for (Value operand : nodes_[v].operands()) {
        if (operand == no_value) continue;
        if (varies_[operand]) varies_[v] = true;
        ++uses[operand];
      }
    }
    std::vector<Summand> pending = {{function_.results.front(), 0}};
    ++uses[pending[0].value];
    while (!pending.empty()) {
      auto [v, scaling] = pending.back();
      pending.pop_back();
      const Node& node = nodes_[v];
      in_tree_[v] = varies_[v] && uses[v] == 1 && is_linear(node);
      if (!in_tree_[v]) {
        summands_.emplace(varies_[v] ? v : no_value, Summand{v, scaling});
        continue;
      }
      if (node.op == Op::Add || node.op == Op::Sub) pending.push_back({node.a, scaling});
      Value operand = node.b;
      if (node.op == Op::Mul || node.op == Op::Div) {
        operand = varies_[node.a] ? node.a : node.b;
        scalings_.push_back({node.op, varies_[node.a] ? node.b : node.a, scaling});
      } else if (node.op != Op::Add) {
        operand = node.op == Op::Neg ? node.a : node.b;
        scalings_.push_back({Op::Neg, no_value, scaling});
      }
      pending.push_back({operand, node.op == Op::Add ? scaling : scalings_.size() - 1});
    }
  }

  Value find(Value v) {
    while (leader_[v] != v) v = leader_[v] = leader_[leader_[v]];
    return v;
  }

  void join_summands() {
    for (Value v = 0; v < nodes_.size(); ++v) {
      if (in_tree_[v]) continue;
      for (Value operand : nodes_[v].operands()) {
        if (operand != no_value && varies_[operand]) leader_[find(v)] = find(operand);
      }
    }
  }

  // Copies `root` and what it needs, unless this part has them already.
  Value copy(Builder& builder, Value root) {
    std::vector<Value> pending = {root};
    while (!pending.empty()) {
      Value v = pending.back();
      std::size_t waiting = pending.size();
      for (Value operand : nodes_[v].operands()) {
        if (operand != no_value && copies_[operand] == no_value) pending.push_back(operand);
      }
      if (pending.size() > waiting) continue;
      pending.pop_back();
      if (copies_[v] != no_value) continue;
      copies_[v] = builder.insert(nodes_[v], copies_);
      copied_.push_back(v);
    }
    return copies_[root];
  }

  // The first part also takes the summands and the requirements that are constant.
  Part build(const std::vector<Value>& members, bool is_first) {
    Builder builder;
    Part part;
    std::map<std::int64_t, Value> variables;
    for (Value v : members) {
      if (nodes_[v].op == Op::Variable) variables[nodes_[v].first()] = v;
    }
    for (auto [index, v] : variables) {
      part.variables.push_back(static_cast<std::uint32_t>(index));
      copies_[v] = builder.variable("x" + std::to_string(index));
      copied_.push_back(v);
    }
    for (const auto& [name, shape] : function_.given) builder.given(name, shape);

    std::map<std::size_t, Value, std::greater<>> sums = {{0, builder.constant(0)}};
    auto add_to = [&](std::size_t scaling, Value value) {
      auto [sum, is_new] = sums.try_emplace(scaling, value);
      if (!is_new) sum->second = builder.add(sum->second, value);
    };
    auto take_summands = [&](Value key) {
      for (auto [each, end] = summands_.equal_range(key); each != end; ++each) {
        add_to(each->second.scaling, copy(builder, each->second.value));
      }
    };
    for (Value v : members) {
      copy(builder, v);
      take_summands(v);
    }
    if (is_first) {
      take_summands(no_value);
      for (Value v = 0; v < nodes_.size(); ++v) {
        if (nodes_[v].op == Op::Require && !varies_[v]) copy(builder, v);
      }
    }

    for (auto sum = sums.begin(); sum->first != 0; ++sum) {
      auto [op, constant, outer] = scalings_[sum->first];
      Value factor = constant == no_value ? no_value : copy(builder, constant);
      add_to(outer, builder.elementwise(op, sum->second, factor));
    }
    part.function = builder.finish(sums[0]);
    for (Value v : std::exchange(copied_, {})) copies_[v] = no_value;
    return part;
  }

  const Function& function_;
  const std::vector<Node>& nodes_;
  std::vector<bool> varies_;
  std::vector<bool> in_tree_;
  std::vector<Scaling> scalings_ = {{}};    // The first one is the root, and does nothing.
  std::multimap<Value, Summand> summands_;  // By value; the constant ones under no_value.
  std::vector<Value> leader_;
  std::vector<Value> copies_;
  std::vector<Value> copied_;
};

bool is_scalar(const Function& function) {
  return std::ranges::all_of(
      function.nodes, [](const Node& node) { return node.shape.empty() || node.op == Op::Tensor; });
}

}  // namespace

std::vector<Part> independent_parts(const Function& function) {
  std::optional<Function> scalars = scalarize(function, most_elements_to_split);
  const Function& candidate = scalars ? *scalars : function;
  if (is_scalar(candidate)) {
    std::vector<Part> parts = Splitter(candidate).run();
    if (!parts.empty()) return parts;
  }
  std::vector<Part> whole = {
      {function, std::vector<std::uint32_t>(element_count(function.variables))}};
  std::iota(whole[0].variables.begin(), whole[0].variables.end(), 0);
  return whole;
}

}  // namespace abound::ir
