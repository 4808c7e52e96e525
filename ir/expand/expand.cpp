#include "ir/expand/expand.h"

#include <algorithm>
#include <cstdlib>

#include "ir/expand/powers.h"

namespace abound::ir {
namespace {
static int knob(const char* n) {
  const char* v = std::getenv(n);
  return v ? std::atoi(v) : 0;
}

struct State : Enclosed {
  // Bit i % 64 is set if the value depends on variable i.
  std::uint64_t support = 0;
  // Whether the polynomial has nothing to add to the range: they have been intersected, or no
  // variable occurs twice, so that plain interval arithmetic is exact. Only work depends on it.
  bool settled = true;
  bool affine = false;
};

std::string fault_message(const Function& function, const Node& requirement) {
  const runtime::ElementaryFacts& facts = runtime::facts(requirement.function());
  switch (requirement.function()) {
    case Elementary::IntegerPower:
      return function.nodes[requirement.b].number() == -1
                 ? "the divisor must not be 0"
                 : "the base of a negative power must not be 0";
    case Elementary::RealPower:
      return "the base of a non-integer power must be at least 0, and not 0 if the power is "
             "negative";
    default:
      return "the argument of " + std::string(facts.name) + " must be " + std::string(facts.domain);
  }
}

class Expander {
 public:
  Expander(const Function& function, const ExpandOptions& options, Emitter& emitter,
           MonomialTable& monomials)
      : function_(function),
        options_(options),
        degree_(options.degree),
        derivatives_(options.reduction == Reduction::Drop),
        emitter_(emitter),
        monomials_(monomials),
        algebra_(emitter, monomials, options.degree, options.reduction),
        states_(function.nodes.size()) {}

  Expansion run() {
    const std::vector<Node>& nodes = function_.nodes;
    std::vector<Value> last_use(nodes.size());
    for (Value v = 0; v < nodes.size(); ++v) {
      if (nodes[v].a != no_value) last_use[nodes[v].a] = v;
      if (nodes[v].b != no_value) last_use[nodes[v].b] = v;
      if (nodes[v].op == Op::Require) ++faults_left_;
    }
    for (Value result : function_.results) last_use[result] = no_value;
    expansion_.faults.resize(faults_left_);

    for (Value v = 0; v < nodes.size(); ++v) {
      expand_node(v);
      for (Value operand : {nodes[v].a, nodes[v].b}) {
        if (operand != no_value && last_use[operand] == v)
          Polynomial().swap(states_[operand].polynomial);
      }
    }
    for (Value result : function_.results) expansion_.results.push_back(settled(result));
    for (const State& state : states_) expansion_.ranges.push_back(state.range);
    return std::move(expansion_);
  }

 private:
  void expand_node(Value v) {
    const Node& node = function_.nodes[v];
    if (node.op == Op::Require) return require(node);
    State& state = states_[v];
    static_cast<Enclosed&>(state) = rule(node);
    check_term_count(std::ssize(state.polynomial));
    track_dependence(node, state);
    if (!options_.known_ranges.empty() && state.support != 0 && node.op != Op::Variable &&
        !is_frozen_[v]) {
      state.range = intersect(state.range, options_.known_ranges[v]);
    }
    if (derivatives_) {
      state.polynomial = zip_terms(
          state.polynomial, constant_polynomial(Emitter::one),
          [&](Value c, Value is_first) { return is_first == Emitter::one ? state.range : c; });
    }
    if (knob("SETTLE")) settled(v);
  }

  void track_dependence(const Node& node, State& state) {
    static const State absent{.affine = true};
    const State& a = node.a == no_value ? absent : states_[node.a];
    const State& b = node.b == no_value ? absent : states_[node.b];
    bool frozen = node.op == Op::Freeze || node.op == Op::ScatterMax;
    is_frozen_.resize(&state - states_.data() + 1);
    is_frozen_.back() = frozen || (node.a != no_value && is_frozen_[node.a]) ||
                        (node.b != no_value && is_frozen_[node.b]);
    state.support = frozen ? 0 : a.support | b.support;
    if (node.op == Op::Variable) {
      state.support =
          node.shape.empty() ? std::uint64_t{1} << node.first() % 64 : ~std::uint64_t{0};
    }
    bool sums = node.op == Op::Scatter || node.op == Op::MatMul;
    state.settled =
        state.support == 0 || (a.settled && b.settled && (a.support & b.support) == 0 && !sums);
    state.affine = is_affine(node);
  }

  bool is_affine(const Node& node) const {
    auto affine = [&](Value v) { return v == no_value || states_[v].affine; };
    auto constant = [&](Value v) { return v == no_value || states_[v].support == 0; };
    if (constant(node.a) && constant(node.b)) return true;
    switch (node.op) {
      case Op::Mul:
      case Op::MatMul:
        return (constant(node.a) && affine(node.b)) || (constant(node.b) && affine(node.a));
      case Op::Neg:
      case Op::Add:
      case Op::Sub:
      case Op::Gather:
      case Op::Scatter:
        return affine(node.a) && affine(node.b);
      default:
        return false;
    }
  }

  // The trust region: the interval value, intersected with the polynomial's range. It is worked
  // out where a nonlinear rule reads it, not at every partial sum.
  const Enclosed& settled(Value v) {
    State& state = states_[v];
    if (!state.settled && !derivatives_) {
      state.range = intersect(state.range, algebra_.range(state.polynomial));
    }
    state.settled = true;
    return state;
  }

  Value intersect(Value a, Value b) { return a == b ? a : emitter_.emit(Opcode::Intersect, a, b); }
  static Enclosed constant(Value value) { return {constant_polynomial(value), value}; }
  Value parameter(const Node& node) {
    return node.b == no_value ? Emitter::zero : settled(node.b).range;
  }
  // The greatest element, as a scalar.
  Value greatest(Value a) {
    return emitter_.along(Opcode::ScatterMax, a, straight_walk(0, emitter_.size(a), 0), 1);
  }
  void note_regularity(Value test) {
    if (emitter_.size(test) > 1) test = emitter_.neg(greatest(emitter_.neg(test)));
    expansion_.regular = emitter_.add(expansion_.regular, test);
  }

  // The earlier a requirement, the higher its number, so that the maximum names the first cause.
  void require(const Node& node) {
    Value outside = emitter_.call(Opcode::Outside, node.function(),
                                  {settled(node.a).range, parameter(node), no_value});
    Value code = emitter_.mul(greatest(outside), emitter_.number(faults_left_));
    Value& fault = expansion_.fault;
    fault = fault == Emitter::zero ? code : emitter_.emit(Opcode::Max, fault, code);
    expansion_.faults[--faults_left_] = {node.location, fault_message(function_, node)};
  }

  Enclosed rule(const Node& node) {
    std::int64_t size = element_count(node.shape);
    switch (node.op) {
      case Op::Constant:
        return constant(emitter_.constant(node.number()));
      case Op::Tensor:
        return constant(emitter_.tensor(node.data()));
      case Op::Pi:
        return constant(emitter_.input(Opcode::Pi));
      case Op::Given:
        return constant(emitter_.input(Opcode::Given, node.first(), size));
      case Op::Unknown:
        return constant(emitter_.emit(Opcode::Hull, states_[node.a].range, states_[node.b].range));
      case Op::Variable:
        return variable(node.first(), size);
      case Op::Neg:
        return linear(states_[node.a], [&](Value c) { return emitter_.neg(c); });
      case Op::Add:
        return sum(states_[node.a], states_[node.b]);
      case Op::Sub:
        return difference(states_[node.a], states_[node.b]);
      case Op::Mul:
      case Op::MatMul:
        return product(node);
      case Op::Div:
        return quotient(node);
      case Op::Min:
      case Op::Max:
        return extreme(node.op, settled(node.a), settled(node.b));
      case Op::Apply:
        return application(node);
      case Op::Slope:
        return slope(node.function(), settled(node.a), parameter(node));
      case Op::Gather:
        return linear(states_[node.a], [&](Value c) {
          bool is_uniform = emitter_.size(c) == 1;
          return is_uniform ? c : emitter_.along(Opcode::Gather, c, node.walk(), size);
        });
      case Op::Scatter:
        return linear(states_[node.a], [&](Value c) {
          return emitter_.along(Opcode::Scatter, c, node.walk(), size);
        });
      default:
        return freeze(node, size);
    }
  }

  Enclosed freeze(const Node& node, std::int64_t size) {
    Value near = emitter_.emit(Opcode::Midpoint, coefficient_of(states_[node.a].polynomial));
    if (node.op == Op::Freeze) return constant(near);
    return constant(emitter_.along(Opcode::ScatterMax, near, node.walk(), size));
  }

  Enclosed variable(std::int64_t first, std::int64_t size) {
    Value center = emitter_.input(Opcode::Center, first, size);
    Polynomial p = constant_polynomial(center);
    if (degree_ > 0) check_term_count(size);
    for (std::int64_t e = 0; degree_ > 0 && e < size; ++e) {
      Value unit_vector = emitter_.along(Opcode::Scatter, Emitter::one, straight_walk(e, 1), size);
      p.push_back({monomials_.id({{static_cast<std::uint32_t>(first + e), 1}}), unit_vector});
    }
    std::ranges::sort(p, {}, &Term::monomial);
    return {p, options_.at_center ? center : emitter_.input(Opcode::Region, first, size)};
  }

  template <class Map>
  static Enclosed linear(const Enclosed& a, Map map) {
    return {map_terms(a.polynomial, map), map(a.range)};
  }

  Enclosed sum(const Enclosed& a, const Enclosed& b) {
    return {algebra_.sum(a.polynomial, b.polynomial), emitter_.add(a.range, b.range)};
  }

  Enclosed difference(const Enclosed& a, const Enclosed& b) {
    return {algebra_.difference(a.polynomial, b.polynomial), emitter_.sub(a.range, b.range)};
  }

  Enclosed product(const Enclosed& a, const Enclosed& b) {
    return {algebra_.product(a, b), emitter_.mul(a.range, b.range)};
  }

  Enclosed product(const Node& node) {
    bool scales = states_[node.a].support == 0 || states_[node.b].support == 0;
    const Enclosed& a = scales ? states_[node.a] : settled(node.a);
    const Enclosed& b = scales ? states_[node.b] : settled(node.b);
    if (node.op == Op::Mul) return product(a, b);
    Polynomial p = algebra_.bilinear(a, b, [&](Value x, Value y, Value c) {
      return emitter_.add(c, emitter_.matmul(x, y, node.product()));
    });
    // An affine polynomial has its exact range, which saves a product of wide matrices.
    bool from_polynomial = is_affine(node) && !derivatives_;
    return {
        p, from_polynomial ? algebra_.range(p) : emitter_.matmul(a.range, b.range, node.product())};
  }

  Enclosed quotient(const Node& node) {
    const Enclosed& b = settled(node.b);
    const Enclosed& a = states_[node.b].support == 0 ? states_[node.a] : settled(node.a);
    if (knob("RECIP") && states_[node.b].support != 0 &&
        (knob("RECIP") == 2 || states_[node.a].support == 0))
      return product(a, atom(Elementary::IntegerPower, b, Emitter::minus_one));
    Polynomial p = algebra_.quotient(a.polynomial, b);
    note_regularity(
        emitter_.emit(Opcode::IfBounded, coefficient_of(p), Emitter::zero, Emitter::minus_one));
    return {p, emitter_.emit(Opcode::Div, a.range, b.range)};
  }

  // max(a, b) = b + relu(a - b), and min(a, b) = b - relu(b - a). Where one operand wins all over
  // the region, its own polynomial is narrower. A tie is no win: it may be a kink.
  Enclosed extreme(Op op, const Enclosed& a, const Enclosed& b) {
    bool is_max = op == Op::Max;
    Enclosed lead = is_max ? difference(a, b) : difference(b, a);
    if (!derivatives_) lead.range = intersect(lead.range, algebra_.range(lead.polynomial));
    Enclosed ramp = atom(Elementary::Relu, lead, Emitter::zero);
    Polynomial p = (is_max ? sum(b, ramp) : difference(b, ramp)).polynomial;
    Value a_wins = emitter_.sub(lead.range, emitter_.number(runtime::smallest_double));
    return {choose(a_wins, a.polynomial, p, emitter_),
            emitter_.emit(is_max ? Opcode::Max : Opcode::Min, a.range, b.range)};
  }

  Enclosed application(const Node& node) {
    const Enclosed& a = settled(node.a);
    if (node.b != no_value && states_[node.b].support != 0 && degree_ > 0) {
      return general_power(a, settled(node.b));
    }
    if (node.function() != Elementary::IntegerPower)
      return atom(node.function(), a, parameter(node));

    std::int64_t n = *function_.nodes[node.b].number().to_integer();
    if (n == 2) return {algebra_.square(a.polynomial), emitter_.square(a.range)};
    if (algebra_.degree_of(a.polynomial) == 0 || !has_closed_form(n, degree_)) {
      return atom(node.function(), a, parameter(node));
    }
    Value center = coefficient_of(a.polynomial);
    std::vector<Value> outer = derivatives_
                                   ? power_derivatives(n, a.range, degree_, emitter_)
                                   : power_enclosure(n, center, a.range, degree_, emitter_);
    return {algebra_.compose(outer, a.polynomial), integer_power(a.range, n, emitter_)};
  }

  Value image(Elementary function, Value range, Value parameter) {
    return emitter_.call(Opcode::Image, function, {range, parameter, no_value});
  }

  std::vector<Value> results(Value call, int count) {
    std::vector<Value> values(count);
    for (int j = 0; j < count; ++j) values[j] = emitter_.result(call, j);
    return values;
  }

  std::vector<Value> derivatives(Elementary function, Value range, Value parameter, int degree) {
    return results(
        emitter_.call(Opcode::Derivatives, function, {range, parameter, no_value}, degree),
        degree + 1);
  }

  Enclosed atom(Elementary function, const Enclosed& a, Value parameter) {
    if (algebra_.degree_of(a.polynomial) == 0) return constant(image(function, a.range, parameter));
    if (derivatives_) {
      std::vector<Value> outer = derivatives(function, a.range, parameter, degree_);
      return {algebra_.compose(outer, a.polynomial), outer[0]};
    }
    Value call = emitter_.call(Opcode::Enclose, function,
                               {coefficient_of(a.polynomial), a.range, parameter}, degree_);
    note_regularity(emitter_.result(call, degree_ + 2));
    return {algebra_.compose(results(call, degree_ + 1), a.polynomial),
            emitter_.result(call, degree_ + 1)};
  }

  // a^b = exp(b * log(a)). The logarithm is unbounded at a = 0, where the power need not be.
  Enclosed general_power(const Enclosed& a, const Enclosed& b) {
    Enclosed exponent = product(b, atom(Elementary::Log, a, Emitter::zero));
    if (!derivatives_)
      exponent.range = intersect(exponent.range, algebra_.range(exponent.polynomial));
    Enclosed power = atom(Elementary::Exp, exponent, Emitter::zero);
    Value base_is_positive = emitter_.sub(a.range, emitter_.number(runtime::smallest_double));
    Value range = image(Elementary::RealPower, a.range, b.range);
    range = emitter_.choose(base_is_positive, intersect(range, power.range), range);
    note_regularity(emitter_.choose(base_is_positive, Emitter::zero, Emitter::minus_one));
    Polynomial otherwise = constant_polynomial(range);
    if (derivatives_) {
      Value whole = emitter_.constant(runtime::Interval<double>::whole());
      std::vector<Value> outer(degree_ + 1, whole);
      otherwise = algebra_.sum(algebra_.compose(outer, a.polynomial),
                               map_terms(power.polynomial, [&](Value) { return whole; }));
    }
    return {choose(base_is_positive, power.polynomial, otherwise, emitter_), range};
  }

  // The derivative's own Taylor coefficients follow from the function's, and Lagrange's remainder
  // bounds the rest.
  Enclosed slope(Elementary function, const Enclosed& a, Value parameter) {
    int degree = algebra_.degree_of(a.polynomial) == 0 ? 0 : degree_;
    Value center = coefficient_of(a.polynomial);
    Value reach = center == a.range ? center : emitter_.emit(Opcode::Hull, center, a.range);
    std::vector<Value> near = derivatives(function, center, parameter, degree + 1);
    std::vector<Value> far = derivatives(function, reach, parameter, degree + 1);
    std::vector<Value> outer;
    for (int j = 1; j <= degree + 1; ++j) {
      outer.push_back(emitter_.mul(emitter_.number(j), j <= degree ? near[j] : far[j]));
    }
    note_regularity(Emitter::minus_one);
    return {degree == 0 ? constant_polynomial(far[1]) : algebra_.compose(outer, a.polynomial),
            far[1]};
  }

  const Function& function_;
  const ExpandOptions& options_;
  int degree_;
  bool derivatives_;
  Emitter& emitter_;
  MonomialTable& monomials_;
  Algebra algebra_;
  std::vector<State> states_;
  // A frozen number may differ between expansions, and so may the ranges of what uses it.
  std::vector<bool> is_frozen_;
  int faults_left_ = 0;
  Expansion expansion_;
};

}  // namespace

Expansion expand(const Function& function, const ExpandOptions& options, Emitter& emitter,
                 MonomialTable& monomials) {
  return Expander(function, options, emitter, monomials).run();
}

Polynomial choose(Value test, const Polynomial& then, const Polynomial& otherwise,
                  Emitter& emitter) {
  return zip_terms(then, otherwise, [&](Value x, Value y) { return emitter.choose(test, x, y); });
}

}  // namespace abound::ir
