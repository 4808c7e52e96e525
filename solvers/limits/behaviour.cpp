#include "solvers/limits/behaviour.h"

#include <algorithm>

#include "ir/builder.h"
#include "ir/exact/coefficients.h"
#include "ir/transforms.h"
#include "runtime/rounding.h"

namespace abound::solvers::limits {
namespace {

using ir::Op;
using ir::Signs;

// One pass over so many takes about a tenth of a second.
constexpr std::int64_t most_operations = 4000;

template <class Real>
class Interpreter {
 public:
  using G = Germ<Real>;
  using N = Number<Real>;
  using I = Interval<Real>;

  Interpreter(const ir::Function& function, const GermAlgebra<Real>& algebra,
              const Approach<Real>& approach, ConstBox<Real> sides)
      : function_(function), with_(algebra), approach_(approach), sides_(sides) {}

  Behaviour<Real> run() {
    Behaviour<Real> result;
    values_.reserve(function_.nodes.size());
    for (const ir::Node& node : function_.nodes) {
      G value;
      try {
        if (node.op == Op::Require) {
          result.domain = std::max(result.domain, requirement(node));
        } else {
          value = germ_of(node);
        }
      } catch (const Unresolved&) {
        value = G::within(I::whole());
        if (node.op == Op::Require) result.domain = std::max(result.domain, Domain::Unsure);
      }
      values_.push_back(std::move(value));
    }
    for (const ir::Value v : function_.results) result.outputs.push_back(values_[v]);
    return result;
  }

 private:
  const G& of(ir::Value v) const { return v == ir::no_value ? nothing_ : values_[v]; }

  Domain requirement(const ir::Node& node) const {
    const Signs guard =
        node.guard() == ir::no_value ? Signs::Positive : with_.signs(of(node.guard()));
    if (guard == Signs::Zero) return Domain::Inside;
    const Domain found = domain(with_, node.function(), of(node.a), of(node.exponent()));
    return guard == Signs::Positive ? found : std::min(found, Domain::Unsure);
  }

  G variable(std::size_t index) const {
    if (index != approach_.variable) return G::constant(N::within(sides_[index]));
    const N direction = static_cast<double>(approach_.direction);
    if (!approach_.point) return {{{direction, {.power = -1.0}}}};
    return with_.normal({{*approach_.point}, {direction, {.power = 1.0}}}, {});
  }

  // A condition is 0 or 1. Where it is in doubt, both branches are measured by the larger scale.
  G select(const G& condition, const G& then, const G& otherwise) const {
    const Signs truth = with_.signs(condition);
    if (truth == Signs::Positive || truth == Signs::Zero)
      return truth == Signs::Zero ? otherwise : then;
    const Rest<Real> a = with_.factored(then), b = with_.factored(otherwise);
    const bool is_first = otherwise.is_zero() || (!then.is_zero() && a.scale.compare(b.scale) >= 0);
    const Rest<Real>&larger = is_first ? a : b, &smaller = is_first ? b : a;
    const I other = smaller.factor * with_.reach().range(smaller.scale / larger.scale);
    return with_.normal({}, {{hull(larger.factor, other), larger.scale}});
  }

  G test(Signs asked, const G& a) const {
    const Signs found = with_.signs(a);
    return G::within(
        I::between(is_within(found, asked) ? 1.0 : 0.0, meets(found, asked) ? 1.0 : 0.0));
  }

  G extreme(const G& a, const G& b, bool is_max) const {
    const G lead = is_max ? with_.difference(a, b) : with_.difference(b, a);
    if (is_within(with_.signs(lead), Signs::NonPositive)) return b;
    return select(test(Signs::NonNegative, lead), a, b);
  }

  G angle(const G& y, const G& x) const {
    if (with_.signs(x) == Signs::Positive)
      return apply(with_, Elementary::Atan, with_.quotient(y, x));
    const Signs height = with_.signs(y);
    if (height != Signs::Positive && height != Signs::Negative)
      return G::within(hull(N::pi().value(), -N::pi().value()));
    return with_.difference(G::constant(N::pi() * (height == Signs::Positive ? 0.5 : -0.5)),
                            apply(with_, Elementary::Atan, with_.quotient(x, y)));
  }

  G call(Elementary function, const G& a, const G& exponent) const {
    if (!runtime::facts(function).has_exponent) return apply(with_, function, a);
    if (exponent.is_zero()) return G::constant(1.0);
    if (!exponent.rest && exponent.terms.size() == 1 && with_.limit(exponent) &&
        exponent.lead().trend() == 0 && exponent.terms[0].coefficient.exact().get().is_known()) {
      return with_.power(a, exponent.terms[0].coefficient);
    }
    if (with_.signs(a) == Signs::Positive) return with_.exp(with_.product(exponent, with_.log(a)));
    return G::within(
        codegen::Functions<Real>::image(function, with_.range(a), with_.range(exponent)));
  }

  G germ_of(const ir::Node& node) const {
    const G &a = of(node.a), &b = of(node.b), one = G::constant(1.0);
    switch (node.op) {
      case Op::Constant:
        return G::constant(node.number());
      case Op::Pi:
        return G::constant(N::pi());
      case Op::Variable:
        return variable(node.first());
      case Op::Unknown:
        return G::constant(N::within(hull(with_.range(a), with_.range(b))));
      case Op::Neg:
        return with_.scaled(a, -1.0);
      case Op::Add:
        return with_.sum(a, b);
      case Op::Sub:
        return with_.difference(a, b);
      case Op::Mul:
        return with_.product(a, b);
      case Op::Div:
        return with_.quotient(a, b);
      case Op::Min:
      case Op::Max:
        return extreme(a, b, node.op == Op::Max);
      case Op::Hypot:
        return with_.power(with_.sum(with_.power(a, 2.0), with_.power(b, 2.0)), 0.5);
      case Op::Atan2:
        return angle(a, b);
      case Op::Test:
        return test(node.signs(), a);
      case Op::Not:
        return select(a, nothing_, one);
      case Op::And:
        return select(a, b, nothing_);
      case Op::Or:
        return select(a, one, b);
      case Op::Select:
        return select(a, b, of(node.c));
      case Op::Apply:
        return call(node.function(), a, b);
      // A flat function has none of these.
      case Op::Tensor:
      case Op::Given:
      case Op::Slope:
      case Op::Freeze:
      case Op::Gather:
      case Op::Scatter:
      case Op::ScatterMax:
      case Op::Take:
      case Op::Put:
      case Op::MatMul:
      case Op::Require:
        break;
    }
    throw Unresolved();
  }

  const ir::Function& function_;
  const GermAlgebra<Real>& with_;
  const Approach<Real>& approach_;
  ConstBox<Real> sides_;
  const G nothing_;
  std::vector<G> values_;
};

bool is_flat_node(const ir::Node& node) {
  return node.shape.empty() &&
         (ir::has_exact_operation(node.op) || node.op == Op::Variable || node.op == Op::Require);
}

bool is_flat(const ir::Function& function) {
  return std::ssize(function.nodes) <= most_operations &&
         std::ranges::all_of(function.variables, &ir::Shape::empty, &ir::Parameter::shape) &&
         std::ranges::all_of(function.nodes, is_flat_node);
}

}  // namespace

std::optional<ir::Function> flattened(const ir::Function& function) {
  runtime::RoundNearest for_builder;
  if (!function.given.empty() || ir::element_count(function.variables) > most_operations)
    return std::nullopt;
  if (is_flat(function)) return function;
  const std::optional<ir::Function> scalars = ir::scalarize(function, most_operations);
  const ir::Function& source = scalars ? *scalars : function;
  if (std::ssize(source.nodes) > most_operations) return std::nullopt;
  ir::Builder builder;
  for (std::string& name : ir::flat_names(source.variables)) builder.variable(std::move(name));
  std::vector<ir::Value> copies;
  for (const ir::Node& node : source.nodes) {
    if (node.op == Op::Tensor) {
      copies.push_back(ir::no_value);
    } else if (node.op == Op::Gather && node.shape.empty() &&
               source.nodes[node.a].op == Op::Tensor) {
      const ir::Data& data = *source.nodes[node.a].data();
      const double lo = data.lo[node.walk().offset], hi = data.upper()[node.walk().offset];
      if (!is_finite(lo) || !is_finite(hi)) return std::nullopt;
      copies.push_back(builder.unknown(builder.constant(ir::Rational::from_double(lo)),
                                       builder.constant(ir::Rational::from_double(hi))));
    } else if (node.op == Op::Freeze && node.shape.empty()) {
      copies.push_back(builder.constant(0));  // It may be any constant.
    } else if (is_flat_node(node)) {
      copies.push_back(builder.insert(node, copies));
    } else {
      return std::nullopt;
    }
  }
  std::vector<ir::Value> results = source.results;
  for (ir::Value& result : results) result = copies[result];
  if (std::ranges::count(results, ir::no_value) > 0) return std::nullopt;
  return builder.finish(std::move(results), source.shape);
}

template <class Real>
Behaviour<Real> behaviour(const ir::Function& flat, const GermAlgebra<Real>& algebra,
                          const Approach<Real>& approach, ConstBox<Real> sides) {
  return Interpreter<Real>(flat, algebra, approach, sides).run();
}

template <class Real>
std::optional<Number<Real>> number_of(const ir::ExactNumber& exact) {
  if (const auto rational = exact.rational()) return Number<Real>(*rational);
  ir::Function constant;
  {
    runtime::RoundNearest for_builder;
    ir::Builder builder;
    const ir::Value value = exact.to_ir(builder);
    if (value == ir::no_value) return std::nullopt;
    constant = builder.finish(value);
  }
  const GermAlgebra<Real> algebra(Reach<Real>(Interval<Real>::point(0.125)), 1);
  const Interval<Real> value = algebra.range(behaviour<Real>(constant, algebra, {}, {}).outputs[0]);
  if (!is_bounded(value)) return std::nullopt;
  return Number<Real>(value, [&] { return LazyExact(exact); });
}

#define ABOUND_INSTANTIATE(Real)                                                    \
  template Behaviour<Real> behaviour(const ir::Function&, const GermAlgebra<Real>&, \
                                     const Approach<Real>&, ConstBox<Real>);        \
  template std::optional<Number<Real>> number_of(const ir::ExactNumber&);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::limits
