#include "ir/relax/changes.h"

#include <algorithm>

namespace abound::ir::relax {
namespace {

// Ratios of two weights stay far from overflow.
constexpr double least_weight = 0x1p-200, greatest_weight = 0x1p200;

}  // namespace

Value magnitude_bound(Value a, Emitter& emitter) {
  if (a == Emitter::zero || a == Emitter::one) return a;
  if (a == Emitter::minus_one) return Emitter::one;
  const Value top = emitter.emit(Opcode::Upper, emitter.emit(Opcode::Max, a, emitter.neg(a)));
  return emitter.emit(Opcode::Max, top, Emitter::zero);
}

Changes::Changes(const Function& function, Emitter& emitter)
    : function_(function),
      emitter_(emitter),
      algebra_(emitter),
      has_conditions_(std::ranges::count(function.nodes, Op::Test, &Node::op) > 0),
      changes_(function.nodes.size()),
      univariates_(function.nodes.size()) {}

// In a branch that is not taken the rules may give what is no interval, and a weight of 0 must
// still dispose of it.
Value Changes::sealed(Value a) const {
  const bool is_plain = a == Emitter::zero || a == Emitter::one || !has_conditions_;
  return is_plain ? a : emitter_.emit(Opcode::Seal, a);
}

void Changes::follow(const Visit& visit) {
  const Node& node = function_.nodes[visit.value];
  Change change;
  if (node.op == Op::Variable) {
    change.center = emitter_.input(Opcode::Center, node.first(), element_count(node.shape));
    change.reach = magnitude_bound(emitter_.sub(visit.range, change.center), emitter_);
  } else if (const Value leaf = common_leaf(visit); leaf != no_value) {
    change = univariate(visit, leaf);
  } else if (const auto line = exact_line(function_.nodes, visit, emitter_)) {
    change = linear(*line);
  } else {
    change = node.op == Op::MatMul ? matrix_product(visit) : elementwise(visit);
  }
  for (const Change::Source& source : change.sources) {
    const LinearMap size = source.slope.with_factor(magnitude_bound(source.secant, emitter_));
    change.reach = emitter_.add(change.reach, algebra_.apply(size, of(source.value)->weight));
  }
  const Value floored = emitter_.emit(Opcode::Max, change.reach, emitter_.number(least_weight));
  change.weight = emitter_.emit(
      Opcode::Midpoint, emitter_.emit(Opcode::Min, floored, emitter_.number(greatest_weight)));
  changes_[visit.value] = std::move(change);

  const bool picks_variables = (node.op == Op::Gather || node.op == Op::Take) &&
                               univariates_[node.a].leaf == node.a &&
                               univariates_[visit.value].leaf == no_value;
  if (node.op == Op::Variable || picks_variables) start_leaf(visit);
}

void Changes::start_leaf(const Visit& visit) {
  LocalExpansion& local = leaves_.try_emplace(visit.value, emitter_, 2).first->second;
  univariates_[visit.value] = {visit.value,
                               local.variable(of(visit.value)->center, visit.range).polynomial};
}

Value Changes::narrowed(Value v, Value known) {
  const auto& [leaf, polynomial] = univariates_[v];
  if (leaf == no_value) return known;
  Enclosed value{polynomial, known};
  leaves_.at(leaf).rules().narrow_range(value);
  return value.range;
}

// A function of one scalar may also move and sum its elements.
Value Changes::common_leaf(const Visit& visit) const {
  const Node& node = function_.nodes[visit.value];
  Value leaf = no_value;
  for (int i = 0; i < 3; ++i) {
    if (!visit.varies[i]) continue;
    const Value own = univariates_[node.operands()[i]].leaf;
    if (own == no_value || (leaf != no_value && own != leaf)) return no_value;
    leaf = own;
  }
  if (facts(node.op).is_elementwise) return leaf;
  const bool is_linear = node.op != Op::MatMul || !visit.varies[0] || !visit.varies[1];
  return is_linear && element_count(function_.nodes[leaf].shape) == 1 ? leaf : no_value;
}

Change Changes::univariate(const Visit& visit, Value leaf) {
  const Node& node = function_.nodes[visit.value];
  LocalExpansion& local = leaves_.at(leaf);
  std::array<Enclosed, 3> in;
  for (int i = 0; i < 3; ++i) {
    if (visit.ranges[i] == no_value) continue;
    in[i] = visit.varies[i] ? Enclosed{univariates_[node.operands()[i]].polynomial, visit.ranges[i]}
                            : Rules::constant(visit.ranges[i]);
  }
  Polynomial p;
  if (facts(node.op).is_condition) {
    p = constant_polynomial(visit.range);
  } else if (facts(node.op).is_elementwise) {
    p = local.rules()
            .elementwise(function_.nodes, node, in[0], in[1], in[2], visit.varies[1])
            .polynomial;
  } else {
    const Link link = exact_line(function_.nodes, visit, emitter_)->links[0];
    p = map_terms(univariates_[link.operand].polynomial,
                  [&](Value c) { return algebra_.apply(link.map, c); });
  }
  const Value slope = sealed(local.coefficient(p, {0}));
  const Value curvature = sealed(local.coefficient(p, {0, 0}));
  Change change{.center = sealed(coefficient_of(p))};
  change.sources.push_back({leaf,
                            LinearMap::scale(slope, element_count(function_.nodes[leaf].shape),
                                             element_count(node.shape)),
                            emitter_.mul_add(curvature, local.offset(0), slope), curvature});
  univariates_[visit.value] = {leaf, std::move(p)};
  return change;
}

Change Changes::linear(const Line& line) {
  Change change{.center = line.offset};
  for (const auto& [operand, map] : line.links) {
    change.center = emitter_.add(change.center, algebra_.apply(map, of(operand)->center));
    change.sources.push_back({operand, map, map.factor});
  }
  return change;
}

// a b - a0 b0 = da b0 + a0 db + da db = da b + a0 db.
Change Changes::matrix_product(const Visit& visit) {
  const Node& node = function_.nodes[visit.value];
  const Value a0 = of(node.a)->center, b0 = of(node.b)->center;
  return {.center = emitter_.matmul(a0, b0, node.product()),
          .sources = {{node.a, LinearMap::right(b0, node.product()), visit.ranges[1]},
                      {node.b, LinearMap::left(a0, node.product()), a0}},
          .is_matrix_product = true};
}

// The quadratic enclosure in the operands' changes. Each term of degree 2 hands one factor's range
// to a secant, so both sums describe the same change.
Change Changes::elementwise(const Visit& visit) {
  const Node& node = function_.nodes[visit.value];
  if (facts(node.op).is_condition) return {.center = visit.range};
  LocalExpansion local(emitter_, 2);
  std::array<Enclosed, 3> in;
  std::vector<int> operands;
  for (int i = 0; i < 3; ++i) {
    if (visit.ranges[i] == no_value) continue;
    const bool is_source = visit.varies[i] && (node.op != Op::Select || i > 0);
    in[i] = is_source ? local.variable(of(node.operands()[i])->center, visit.ranges[i])
                      : Rules::constant(visit.ranges[i]);
    if (is_source) operands.push_back(i);
  }
  const Polynomial p = local.rules()
                           .elementwise(function_.nodes, node, in[0], in[1], in[2], visit.varies[1])
                           .polynomial;
  Change change{.center = sealed(coefficient_of(p))};
  for (std::uint32_t i = 0; i < operands.size(); ++i) {
    const Value slope = sealed(local.coefficient(p, {i}));
    const Value curvature = sealed(local.coefficient(p, {i, i}));
    Value secant = emitter_.mul_add(curvature, local.offset(i), slope);
    for (std::uint32_t j = 0; j < i; ++j) {
      const Value mixed = sealed(local.coefficient(p, {j, i}));
      if (mixed == Emitter::zero) continue;
      secant = emitter_.mul_add(mixed, local.offset(j), secant);
      change.products.push_back({static_cast<int>(j), static_cast<int>(i), mixed});
    }
    if (node.op == Op::Apply && !visit.varies[1]) {
      secant = narrower_secant(visit, secant, local.rules().regular());
    }
    const auto [source, map] = scaled_operand(function_.nodes, visit, operands[i], slope);
    change.sources.push_back({source, map, secant, curvature});
  }
  return change;
}

// If the enclosures of degrees 1 and 2 are both regular, their constant terms stand for the same
// number, and so both hold the same difference quotient.
Value Changes::narrower_secant(const Visit& visit, Value secant, Value is_regular) {
  const Node& node = function_.nodes[visit.value];
  LocalExpansion local(emitter_, 1);
  const Enclosed a = local.variable(of(node.a)->center, visit.ranges[0]);
  const Enclosed b = node.b == no_value ? Enclosed{} : Rules::constant(visit.ranges[1]);
  const Polynomial p = local.rules().elementwise(function_.nodes, node, a, b, {}, false).polynomial;
  const Value both = emitter_.intersect(secant, local.coefficient(p, {0}));
  return emitter_.choose(emitter_.add(is_regular, local.rules().regular()),
                         emitter_.emit(Opcode::Seal, both), secant);
}

}  // namespace abound::ir::relax
