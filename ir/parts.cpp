#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <utility>

#include "ir/builder.h"
#include "ir/transforms.h"

namespace abound::ir {
namespace {

constexpr std::int64_t scalar_budget = 100'000;

// Splits a function of scalar nodes. The nodes that only add up and scale the summands form a tree
// at the top, and each part is that tree with 0 for the other parts' summands.
class Splitter {
 public:
  explicit Splitter(const Function& function)
      : function_(function),
        nodes_(function.nodes),
        varies_(nodes_.size()),
        in_tree_(nodes_.size()),
        tree_parent_(nodes_.size(), no_value),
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
  struct Summand {
    Value value;
    Value parent;
    bool is_right;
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
      for (Value operand : {nodes_[v].a, nodes_[v].b}) {
        if (operand == no_value) continue;
        if (varies_[operand]) varies_[v] = true;
        ++uses[operand];
      }
    }
    Value root = function_.results.front();
    in_tree_[root] = varies_[root] && uses[root] == 0 && is_linear(nodes_[root]);
    for (Value v = root + 1; v-- > 0;) {
      if (!in_tree_[v]) continue;
      const Node& node = nodes_[v];
      bool scales = node.op == Op::Mul || node.op == Op::Div;
      for (bool is_right : {false, true}) {
        Value operand = is_right ? node.b : node.a;
        if (operand == no_value || (scales && !varies_[operand])) continue;
        in_tree_[operand] = varies_[operand] && uses[operand] == 1 && is_linear(nodes_[operand]);
        if (in_tree_[operand]) {
          tree_parent_[operand] = v;
        } else {
          summands_.emplace(varies_[operand] ? operand : no_value, Summand{operand, v, is_right});
        }
      }
    }
  }

  Value find(Value v) {
    while (leader_[v] != v) v = leader_[v] = leader_[leader_[v]];
    return v;
  }

  void join_summands() {
    for (Value v = 0; v < nodes_.size(); ++v) {
      if (in_tree_[v]) continue;
      for (Value operand : {nodes_[v].a, nodes_[v].b}) {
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
      for (Value operand : {nodes_[v].a, nodes_[v].b}) {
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

    // For each tree node on the way from a summand to the root, its two operands in this part.
    std::map<Value, std::array<Value, 2>> operands;
    Value zero = builder.constant(0);
    auto set_operand = [&](Value parent, bool is_right, Value value) {
      operands.try_emplace(parent, std::array{zero, zero}).first->second[is_right] = value;
    };
    auto take_summands = [&](Value key) {
      for (auto [each, end] = summands_.equal_range(key); each != end; ++each) {
        set_operand(each->second.parent, each->second.is_right, copy(builder, each->second.value));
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

    Value sum = zero;
    for (auto& [v, values] : operands) {
      const Node& node = nodes_[v];
      if (node.op == Op::Mul && !varies_[node.a]) values[0] = copy(builder, node.a);
      if ((node.op == Op::Mul || node.op == Op::Div) && !varies_[node.b]) {
        values[1] = copy(builder, node.b);
      }
      sum = builder.elementwise(node.op, values[0], node.op == Op::Neg ? no_value : values[1]);
      Value parent = tree_parent_[v];
      if (parent != no_value) set_operand(parent, nodes_[parent].b == v, sum);
    }
    part.function = builder.finish(sum);
    for (Value v : std::exchange(copied_, {})) copies_[v] = no_value;
    return part;
  }

  const Function& function_;
  const std::vector<Node>& nodes_;
  std::vector<bool> varies_;
  std::vector<bool> in_tree_;
  std::vector<Value> tree_parent_;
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
  std::optional<Function> scalars = scalarize(function, scalar_budget);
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
