#include "ir/expand/expand.h"

#include <algorithm>
#include <utility>

#include "ir/conditions/implication.h"
#include "ir/conditions/premises.h"
#include "ir/expand/narrowing.h"
#include "ir/expand/removable.h"

namespace abound::ir {
namespace {

// How a value depends on the variables.
struct Dependence {
  std::uint64_t support = 0;  // Bit i % 64 is set if it depends on variable i.
  bool affine = true;
  // Whether the polynomial has nothing to add to the range: they have been intersected, or no
  // variable occurs twice, so that plain interval arithmetic is exact. Only work depends on it.
  bool settled = true;
  // A frozen number may differ between two expansions, and so may every range that uses it.
  bool uses_frozen = false;
};

Dependence dependence_of(const Node& node, const Dependence& a, const Dependence& b,
                         const Dependence& c = {}) {
  if (node.op == Op::Variable) {
    return {.support = node.shape.empty() ? std::uint64_t{1} << node.first() % 64 : ~0ULL};
  }
  if (node.op == Op::Freeze || node.op == Op::ScatterMax) return {.uses_frozen = true};
  Dependence result{.support = a.support | b.support | c.support,
                    .uses_frozen = a.uses_frozen || b.uses_frozen || c.uses_frozen};
  if (result.support == 0) return result;

  bool sums = node.op == Op::Scatter || node.op == Op::Put || node.op == Op::MatMul;
  bool scales = (node.op == Op::Mul || node.op == Op::MatMul) && (a.support == 0 || b.support == 0);
  bool is_linear = scales || node.op == Op::Neg || node.op == Op::Add || node.op == Op::Sub ||
                   node.op == Op::Gather || node.op == Op::Scatter || node.op == Op::Take ||
                   node.op == Op::Put;
  result.affine = is_linear && a.affine && b.affine;
  result.settled =
      a.settled && b.settled && (a.support & b.support) == 0 && c.support == 0 && !sums;
  return result;
}

class Expander {
 public:
  Expander(const Function& function, const ExpandOptions& options, Emitter& emitter,
           MonomialTable& monomials)
      : function_(function),
        options_(options),
        emitter_(emitter),
        rules_(emitter, monomials, options.degree, options.reduction),
        values_(function.nodes.size()),
        dependences_(function.nodes.size()),
        last_use_(function.nodes.size()),
        premises_(function),
        narrowing_(function.nodes, values_, emitter),
        has_conditions_(std::ranges::count(function.nodes, Op::Test, &Node::op) > 0) {}

  Expansion run() {
    const std::vector<Node>& nodes = function_.nodes;
    std::vector<bool> may_fail(nodes.size());
    for (Value v = 0; v < nodes.size(); ++v) {
      for (Value operand : nodes[v].operands()) {
        if (operand != no_value) last_use_[operand] = v;
      }
      if (nodes[v].op != Op::Require) continue;
      expansion_.is_partial = true;
      const auto literals = premises_.of(v);
      may_fail[v] = !literals || !Implication(nodes, *literals).meets_requirement(nodes[v]);
      if (may_fail[v]) ++faults_left_;
    }
    for (Value result : function_.results) last_use_[result] = no_value;
    if (options_.removables) {
      for (const auto& [v, removable] : *options_.removables) last_use_[removable.pivot] = no_value;
    }
    expansion_.faults.resize(faults_left_);

    for (Value v = 0; v < nodes.size(); ++v) {
      if (nodes[v].op != Op::Require) expand_node(v);
      if (may_fail[v]) require(v);
      for (Value operand : nodes[v].operands()) {
        if (operand == no_value || last_use_[operand] != v) continue;
        values_[operand].polynomial = Polynomial();
        if (options_.follower) options_.follower->forget(operand);
      }
    }
    for (Value result : function_.results) expansion_.results.push_back(settled(result));
    expansion_.ranges.reserve(values_.size());
    for (const Enclosed& value : values_) expansion_.ranges.push_back(value.range);
    expansion_.regular = rules_.regular();
    return std::move(expansion_);
  }

 private:
  Dependence dependence(Value v) const { return v == no_value ? Dependence{} : dependences_[v]; }
  bool varies(Value v) const { return dependence(v).support != 0; }

  void expand_node(Value v) {
    const Node& node = function_.nodes[v];
    Enclosed& value = values_[v] = under_premises(v, [&] {
      Enclosed result = rule(v);
      if (options_.removables) take_limits(v, result);
      dependences_[v] =
          dependence_of(node, dependence(node.a), dependence(node.b), dependence(node.c));
      if (!options_.known_ranges.empty() && !dependences_[v].uses_frozen) {
        result.range = emitter_.intersect(result.range, options_.known_ranges[v]);
      }
      if (options_.follower && varies(v)) options_.follower->follow(visit(v, result.range));
      return result;
    });
    check_term_count(std::ssize(value.polynomial));
    // The derivative of order 0 is the range, for which each operation has its own best rule.
    if (options_.reduction == Reduction::Drop) {
      set_coefficient(value.polynomial, MonomialTable::unit, value.range);
    }
  }

  // A test, by the widths of all coefficients together.
  Value is_narrower(const Polynomial& p, const Polynomial& other) {
    auto total = [&](const Polynomial& each) {
      Value sum = Emitter::zero;
      for (const Term& term : each) sum = emitter_.add(sum, term.coefficient);
      return sum;
    };
    const Value own = total(p), others = total(other);
    const Value gain =
        emitter_.sub(emitter_.emit(Opcode::Width, others), emitter_.emit(Opcode::Width, own));
    return emitter_.emit(Opcode::IfBounded, others, gain, Emitter::yes);
  }

  void take_limits(Value v, Enclosed& value) {
    for (auto [each, end] = options_.removables->equal_range(v); each != end; ++each) {
      const Removable& removable = each->second;
      const Enclosed& pivot = settled(removable.pivot);
      MonomialTable none(false);
      const Value point =
          expand(removable.point, {0, Reduction::Drop}, emitter_, none).results[0].range;
      const auto outer =
          enclose_removable(function_.nodes, values_, removable, point, options_.degree,
                            options_.reduction == Reduction::Drop, emitter_);
      if (!outer) continue;
      const Polynomial smooth = rules_.composed(outer->coefficients, pivot);
      const Value is_better =
          emitter_.choose(outer->is_preferable, is_narrower(smooth, value.polynomial), Emitter::no);
      value = {choose(is_better, smooth, value.polynomial, emitter_),
               emitter_.intersect(value.range, outer->range)};
    }
  }

  // Premises that hold nowhere leave ranges that are no intervals.
  Visit visit(Value v, Value range) {
    auto sealed = [&](Value a) { return has_conditions_ ? emitter_.emit(Opcode::Seal, a) : a; };
    Visit result{.value = v, .range = sealed(range)};
    for (int i = 0; const Value operand : function_.nodes[v].operands()) {
      result.ranges[i] = operand == no_value ? no_value : sealed(values_[operand].range);
      result.varies[i++] = varies(operand);
    }
    return result;
  }

  // Calls `read` while the operands of node v have the ranges that its premises leave them. The
  // enclosure of a value therefore holds only at the points where it is needed.
  template <class Read>
  auto under_premises(Value v, Read read) -> decltype(read()) {
    const Node& node = function_.nodes[v];
    const std::array operands = node.operands();
    std::array<Value, 3> narrowed = {no_value, no_value, no_value};
    for (int i = 0; i < std::ssize(operands); ++i) {
      const Value operand = operands[i];
      if (operand == no_value || !narrowing_.reaches(operand)) continue;
      // One value in two places may be read under different premises.
      if (node.op == Op::Select && std::ranges::count(operands, operand) > 1) continue;
      if (const auto literals = premises_.of_reading(v, i)) {
        settled(operand);
        narrowed[i] = narrowing_.range(operand, *literals, v);
      }
    }
    auto exchange = [&](int i) {
      if (narrowed[i] != no_value) std::swap(values_[operands[i]].range, narrowed[i]);
    };
    for (int i : {0, 1, 2}) exchange(i);
    auto result = read();
    for (int i : {2, 1, 0}) exchange(i);
    return result;
  }

  // Trust regions are worked out where a nonlinear rule reads them, not at every partial sum.
  const Enclosed& settled(Value v) {
    if (std::exchange(dependences_[v].settled, true)) return values_[v];
    rules_.narrow_range(values_[v]);
    if (options_.follower) {
      values_[v] = Rules::constant(options_.follower->narrowed(v, values_[v].range));
    }
    return values_[v];
  }
  // A constant factor or divisor leaves the rule linear.
  const Enclosed& factor(Value v, Value other) { return varies(other) ? settled(v) : values_[v]; }

  Value parameter(const Node& node) {
    return node.exponent() == no_value ? Emitter::zero : settled(node.exponent()).range;
  }

  // The earlier a requirement, the higher its number, so that the maximum names the first cause.
  void require(Value v) {
    const Node& node = function_.nodes[v];
    Value outside = under_premises(v, [&] {
      return emitter_.call(Opcode::Outside, node.function(),
                           {settled(node.a).range, parameter(node), no_value});
    });
    if (node.guard() != no_value) outside = emitter_.mul(outside, values_[node.guard()].range);
    Value code = emitter_.mul(emitter_.greatest(outside), emitter_.number(faults_left_));
    Value& fault = expansion_.fault;
    fault = fault == Emitter::zero ? code : emitter_.emit(Opcode::Max, fault, code);
    expansion_.faults[--faults_left_] = fault_of(function_, node);
  }

  // The first operand of node `v`, moved out if nothing else reads its polynomial.
  Enclosed take_first(Value v) {
    const Node& node = function_.nodes[v];
    Enclosed& first = values_[node.a];
    if (last_use_[node.a] != v || node.a == node.b) return first;
    return {std::move(first.polynomial), first.range};
  }

  Enclosed rule(Value v) {
    const Node& node = function_.nodes[v];
    std::int64_t size = element_count(node.shape);
    Value a = node.a;
    Value b = node.b;
    switch (node.op) {
      case Op::Constant:
        return Rules::constant(emitter_.constant(node.number()));
      case Op::Tensor:
        return Rules::constant(emitter_.tensor(node.data()));
      case Op::Pi:
        return Rules::constant(emitter_.input(Opcode::Pi));
      case Op::Given:
        return Rules::constant(emitter_.input(Opcode::Given, node.first(), size));
      case Op::Unknown:
        return Rules::constant(emitter_.some_number(
            emitter_.emit(Opcode::Hull, values_[a].range, values_[b].range), size));
      case Op::Variable:
        return rules_.variable(node.first(), size, options_.at_center);
      case Op::Add:
        return rules_.sum(take_first(v), values_[b]);
      case Op::Sub:
        return rules_.difference(take_first(v), values_[b]);
      case Op::Mul:
        return rules_.product(factor(a, b), factor(b, a));
      case Op::MatMul:
        return rules_.matrix_product(factor(a, b), factor(b, a), node.product(),
                                     dependence_of(node, dependence(a), dependence(b)).affine);
      case Op::Div:
        return rules_.quotient(factor(a, b), settled(b));
      case Op::Test:
        return test(v);
      case Op::Neg:
      case Op::Not:
      case Op::And:
      case Op::Or:
        return elementwise(node, values_[a], b == no_value ? never_ : values_[b]);
      case Op::Select:
        return rules_.select(values_[a], settled(b), settled(node.c));
      case Op::Min:
      case Op::Max:
      case Op::Hypot:
      case Op::Atan2:
      case Op::Apply:
      case Op::Slope:
        return elementwise(node, settled(a), b == no_value ? never_ : settled(b));
      case Op::Gather:
        return Rules::linear(values_[a], [&](Value c) {
          bool is_uniform = emitter_.size(c) == 1;
          return is_uniform ? c : emitter_.along(Opcode::Gather, c, node.walk(), size);
        });
      case Op::Scatter:
        return Rules::linear(values_[a], [&](Value c) {
          return emitter_.along(Opcode::Scatter, c, node.walk(), size);
        });
      case Op::Take:
      case Op::Put:
        return Rules::linear(values_[a], [&](Value c) {
          return emitter_.listed(node.op == Op::Take ? Opcode::Take : Opcode::Put, c, node.data(),
                                 size);
        });
      case Op::Freeze:
      case Op::ScatterMax:
        return Rules::constant(frozen(node, size));
      case Op::Require:
        break;
    }
    throw std::logic_error("a requirement has no value");
  }

  Enclosed elementwise(const Node& node, const Enclosed& a, const Enclosed& b) {
    return rules_.elementwise(function_.nodes, node, a, b, never_, varies(node.b));
  }

  Enclosed test(Value v) {
    const Node& node = function_.nodes[v];
    if (const auto literals = premises_.of(v)) {
      const Signs possible = Implication(function_.nodes, *literals).signs(node.a);
      if (is_within(possible, node.signs())) return always_;
      if (!meets(possible, node.signs())) return never_;
    }
    return rules_.test(node.signs(), settled(node.a));
  }

  Value frozen(const Node& node, std::int64_t size) {
    Value near = emitter_.emit(Opcode::Midpoint, coefficient_of(values_[node.a].polynomial));
    if (node.op == Op::Freeze) return near;
    return emitter_.along(Opcode::ScatterMax, near, node.walk(), size);
  }

  const Enclosed always_ = Rules::constant(Emitter::one), never_ = Rules::constant(Emitter::zero);
  const Function& function_;
  const ExpandOptions& options_;
  Emitter& emitter_;
  Rules rules_;
  std::vector<Enclosed> values_;
  std::vector<Dependence> dependences_;
  std::vector<Value> last_use_;
  Premises premises_;
  Narrowing narrowing_;
  bool has_conditions_;
  int faults_left_ = 0;
  Expansion expansion_;
};

}  // namespace

Expansion expand(const Function& function, const ExpandOptions& options, Emitter& emitter,
                 MonomialTable& monomials) {
  return Expander(function, options, emitter, monomials).run();
}

}  // namespace abound::ir
