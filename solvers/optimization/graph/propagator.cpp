#include "solvers/optimization/graph/propagator.h"

#include "codegen/functions.h"
#include "solvers/optimization/graph/preimage.h"
#include "solvers/signs.h"

namespace abound::solvers::optimization {
namespace {

using ir::Op;
using ir::Signs;
using ir::Value;

// Of going backwards and forwards. A half that holds no point nearly always shows that soon.
constexpr int most_rounds = 24, most_rounds_in_half = 4;
// An end that moves by less than this share of its size and of the width is no news.
constexpr double noticeable = 1.0 / 8;
constexpr double work_of_step = 8, work_of_function = 100;

template <class Real>
bool has_moved(const Real& from, const Real& to, const Real& width) {
  if (!is_finite(from)) return is_finite(to);
  return from - to > min(width, max(abs(from), Real(1.0))) * noticeable;
}

template <class Real>
Interval<Real> closure_of(Signs signs) {
  return {meets(signs, Signs::Negative) ? infinity : 0.0,
          meets(signs, Signs::Positive) ? infinity : 0.0};
}

}  // namespace

template <class Real>
Propagator<Real>::Propagator(const Problem<Real>& problem)
    : problem_(problem),
      flat_(*problem.flat()),
      variables_(problem.variables(), ir::no_value),
      varies_(flat_.nodes.size()),
      states_(flat_.nodes.size()) {
  for (Value v = 0; v < flat_.nodes.size(); ++v) {
    const ir::Node& node = flat_.nodes[v];
    auto or_first = [&](Value operand) { return operand == ir::no_value ? node.a : operand; };
    const Step step{v, node.a, or_first(node.b), or_first(node.c), node.op};
    if (node.op == Op::Variable) {
      variables_[node.first()] = v;
      varies_[v] = true;
    } else if (node.op == Op::Require) {
      const auto& domain = runtime::facts(node.function()).domain;
      if (domain && node.guard() == ir::no_value)
        givens_.emplace_back(node.a, I::between(domain->lo, domain->hi));
    } else if (varies(step.a) || varies(step.b) || varies(step.c)) {
      varies_[v] = true;
      steps_.push_back(step);
    } else if (node.op == Op::Constant) {
      states_[v].range = node.number().to_interval<Real>();
    } else {
      states_[v].range = node.op == Op::Pi ? codegen::Functions<Real>::pi() : image(step);
    }
  }
  for (std::size_t k = 0; k < problem.constraints(); ++k) {
    givens_.emplace_back(flat_.results[1 + k], problem.demands[k].allowed);
  }
  initial_ = states_;
}

template <class Real>
void Propagator<Real>::evaluate(ConstBox<Real> sides) {
  states_ = initial_;
  sweep_ = 1;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    if (variables_[i] != ir::no_value) states_[variables_[i]].range = sides[i];
  }
  sweep_forward();
}

template <class Real>
bool Propagator<Real>::start(ConstBox<Real> sides, const Real& level) {
  evaluate(sides);
  auto impose = [&](const auto& given) { return confine(given.first, given.second); };
  return std::ranges::all_of(givens_, impose) &&
         confine(flat_.results[0], {Real(infinity), level}) && iterate(most_rounds);
}

template <class Real>
void Propagator<Real>::shrink(State& state, const I& range) {
  const Real size = width(state.range);
  if (has_moved(state.range.hi, range.hi, size) ||
      has_moved(state.range.neg_lo, range.neg_lo, size)) {
    state.changed_in = sweep_;
    has_changed_ = true;
  }
  state.range = range;
}

template <class Real>
bool Propagator<Real>::confine(Value node, const I& allowed) {
  State& state = states_[node];
  if (is_within(state.range, allowed)) return true;
  const I range = intersect(state.range, allowed);
  if (is_empty(range)) return false;
  if (!varies_[node]) return true;
  // However little it takes from a wide range, a first limit may be just what an operand needs.
  if (!state.is_needed) state.changed_in = sweep_;
  state.is_needed = state.is_binding = true;
  shrink(state, range);
  return true;
}

template <class Real>
bool Propagator<Real>::settle() {
  return sweep_forward() && iterate(most_rounds);
}

template <class Real>
bool Propagator<Real>::iterate(int rounds) {
  for (int round = 0; round < rounds; ++round) {
    ++sweep_;
    has_changed_ = false;
    work += static_cast<double>(steps_.size());
    runtime::poll(std::ssize(steps_));
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      const bool is_due =
          states_[step->node].is_binding && (is_recent(step->node) || has_recent_operand(*step));
      if (is_due && !invert(*step)) return false;
    }
    if (!has_changed_) break;
    ++sweep_;
    if (!sweep_forward()) return false;
  }
  return true;
}

template <class Real>
bool Propagator<Real>::sweep_forward() {
  for (const Step& step : steps_) {
    if (!has_recent_operand(step)) continue;
    State& state = states_[step.node];
    const I found = image(step);
    if (!overlaps(found, state.range)) {
      if (state.is_needed) return false;
      continue;
    }
    state.is_binding = state.is_needed && !is_within(found, state.range);
    shrink(state, intersect(found, state.range));
  }
  return true;
}

template <class Real>
auto Propagator<Real>::image(const Step& step) -> I {
  using F = codegen::Functions<Real>;
  const I &a = range(step.a), &b = range(step.b);
  work += work_of_step;
  if (step.op == Op::Add) return a + b;
  if (step.op == Op::Mul) return a * b;
  if (step.op == Op::Sub) return a - b;
  if (step.op == Op::Apply) {
    const ir::Elementary function = flat_.nodes[step.node].function();
    if (function == ir::Elementary::IntegerPower && b.hi == Real(2.0)) return square(a);
    work += work_of_function;
    return F::image(function, a, b);
  }
  if (step.op == Op::Div) return a / b;
  if (step.op == Op::Neg) return -a;
  if (step.op == Op::Min || step.op == Op::And) return min(a, b);
  if (step.op == Op::Max || step.op == Op::Or) return max(a, b);
  if (step.op == Op::Unknown) return hull(a, b);
  if (step.op == Op::Hypot) return F::image(ir::Elementary::Sqrt, square(a) + square(b));
  if (step.op == Op::Not) return I::point(1.0) - a;
  if (step.op == Op::Test) {
    const Signs asked = flat_.nodes[step.node].signs(), found = signs_in(a);
    return I::between(is_within(found, asked) ? 1.0 : 0.0, meets(found, asked) ? 1.0 : 0.0);
  }
  if (step.op != Op::Select) return I::whole();
  return is_zero(a) ? range(step.c) : contains_zero(a) ? hull(b, range(step.c)) : b;
}

// An operation that has a value has operands that do, except for a branch and the second side of a
// junction.
template <class Real>
bool Propagator<Real>::invert(const Step& step) {
  const I &value = range(step.node), &a = range(step.a), &b = range(step.b);
  work += work_of_step;
  if (step.op == Op::Add) return confine(step.a, value - b) && confine(step.b, value - a);
  if (step.op == Op::Sub) return confine(step.a, value + b) && confine(step.b, a - value);
  if (step.op == Op::Mul) {
    return (!varies_[step.a] || confine(step.a, factor_of(a, b, value))) &&
           (!varies_[step.b] || confine(step.b, factor_of(b, a, value)));
  }
  if (step.op == Op::Apply) {
    const ir::Elementary function = flat_.nodes[step.node].function();
    if (function != ir::Elementary::IntegerPower || b.hi != Real(2.0)) work += work_of_function;
    return confine(step.a, argument_of(function, a, b, value));
  }
  if (step.op == Op::Div)
    return confine(step.a, value * b) && confine(step.b, factor_of(b, value, a));
  if (step.op == Op::Neg) return confine(step.a, -value);
  if (step.op == Op::Min || step.op == Op::Max) {
    const I side =
        step.op == Op::Max ? I{Real(infinity), value.hi} : I{value.neg_lo, Real(infinity)};
    return confine(step.a, overlaps(b, value) ? side : value) &&
           confine(step.b, overlaps(a, value) ? side : value);
  }
  if (step.op == Op::Hypot)
    return confine(step.a, {value.hi, value.hi}) && confine(step.b, {value.hi, value.hi});
  if (step.op == Op::Test) {
    const Signs asked = flat_.nodes[step.node].signs();
    return (contains_zero(value) && value.hi >= Real(1.0)) ||
           confine(step.a, closure_of<Real>(contains_zero(value) ? ~asked : asked));
  }
  if (step.op != Op::Select) return true;
  const bool may_be_first = !is_zero(a) && overlaps(b, value);
  if (may_be_first && contains_zero(a) && overlaps(range(step.c), value)) return true;
  return confine(step.a, I::point(may_be_first ? 1.0 : 0.0)) &&
         confine(may_be_first ? step.b : step.c, value);
}

template <class Real>
bool Propagator<Real>::shave(std::size_t variable) {
  const Value node = variables_[variable];
  const SearchSpace<Real>& space = problem_.space;
  if (node == ir::no_value || !space.can_cut(range(node))) return true;
  const Real cut = space.cut(range(node), false);
  const I halves[] = {{range(node).neg_lo, cut}, {-cut, range(node).hi}};
  before_shaving_ = states_;
  shaved_.clear();
  for (const I& half : halves) {
    states_ = before_shaving_;
    sweep_ += 2;
    confine(node, half);
    if (!sweep_forward() || !iterate(most_rounds_in_half)) continue;
    if (shaved_.empty()) shaved_ = states_;
    for (std::size_t v = 0; v < states_.size(); ++v) {
      shaved_[v].range = hull(shaved_[v].range, states_[v].range);
    }
  }
  if (shaved_.empty()) return false;
  // What was needed in one half need not be in both.
  states_ = before_shaving_;
  for (std::size_t v = 0; v < states_.size(); ++v) states_[v].range = shaved_[v].range;
  work += static_cast<double>(4 * states_.size());
  return true;
}

template <class Real>
void Propagator<Real>::narrow(Box<Real> sides) const {
  for (std::size_t i = 0; i < sides.size(); ++i) {
    if (variables_[i] != ir::no_value) sides[i] = range(variables_[i]);
  }
}

template class Propagator<double>;
template class Propagator<BigFloat>;

}  // namespace abound::solvers::optimization
