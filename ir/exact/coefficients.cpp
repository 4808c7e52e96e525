#include "ir/exact/coefficients.h"

#include <algorithm>

#include "ir/transforms.h"
#include "runtime/functions/catalog.h"

namespace abound::ir {
namespace {

// Either is a few tenths of a second, which a single box of a search should not pass.
constexpr std::int64_t scalar_budget = 20'000;
constexpr std::int64_t product_budget = 200'000;

template <class F>
ExactSeries apply(const ExactSeries& a, const ExactSeries& exponent) {
  if constexpr (F::has_exponent) {
    return F::exact(a, exponent);
  } else {
    return F::exact(a);
  }
}

#define ABOUND_ENTRY(Type, name) apply<runtime::functions::Type>,
constexpr std::array functions = {ABOUND_FUNCTIONS(ABOUND_ENTRY)};
#undef ABOUND_ENTRY

ExactSeries angle(const ExactSeries& y, const ExactSeries& x) {
  const ExactSeries principal = runtime::functions::Atan::exact(y / x);
  if (x.at().is_positive()) return principal;
  return principal + x.branch(0, y.branch(ExactSeries::pi(), -ExactSeries::pi()));
}

ExactNumber element(const Data& data, std::int64_t index) {
  if (!data.exact.empty()) return data.exact[index];
  if (data.lo[index] != data.upper()[index]) return ExactNumber::unknown();
  return Rational::from_double(data.lo[index]);
}

ExactSeries expand(const Function& function, std::span<const Rational> point,
                   ExactSeries::Budget& budget) {
  static const ExactSeries none;
  std::vector<ExactSeries> values;
  auto of = [&](Value v) -> const ExactSeries& { return v == no_value ? none : values[v]; };
  auto step = [&](const Node& node) -> ExactSeries {
    // A tensor is read by a gather.
    if (node.op == Op::Tensor || node.op == Op::Require) return none;
    if (!node.shape.empty()) throw NoExactSeries();
    if (node.op == Op::Variable)
      return ExactSeries::variable(node.first(), point[node.first()], budget);
    // The symbol means nothing outside this function. So only an expansion about a point gets one,
    // since that hands out rational coefficients alone.
    if (node.op == Op::Unknown && !point.empty()) return ExactNumber::opaque(std::ssize(values));
    if (node.op == Op::Gather && function.nodes[node.a].op == Op::Tensor) {
      return element(*function.nodes[node.a].data(), node.walk().offset);
    }
    return exact_operation(node, of(node.a), of(node.b), of(node.c));
  };
  for (const Node& node : function.nodes) values.push_back(step(node));
  return std::move(values[function.results.front()]);
}

}  // namespace

bool has_exact_operation(Op op) {
  return op == Op::Constant || op == Op::Pi ||
         (facts(op).is_elementwise && op != Op::Slope && op != Op::Freeze && op != Op::Require);
}

ExactSeries exact_function(Elementary function, const ExactSeries& a, const ExactSeries& exponent) {
  return functions[static_cast<std::size_t>(function)](a, exponent);
}

ExactSeries exact_operation(const Node& node, const ExactSeries& a, const ExactSeries& b,
                            const ExactSeries& c) {
  switch (node.op) {
    case Op::Constant:
      return node.number();
    case Op::Pi:
      return ExactSeries::pi();
    case Op::Unknown:
      return ExactNumber::unknown();
    case Op::Neg:
      return -a;
    case Op::Add:
      return a + b;
    case Op::Sub:
      return a - b;
    case Op::Mul:
      return a * b;
    case Op::Div:
      return a / b;
    case Op::Min:
      return (a - b).branch(b, a);
    case Op::Max:
      return (a - b).branch(a, b);
    case Op::Hypot:
      return (a * a + b * b).power(1, 2);
    case Op::Atan2:
      return angle(a, b);
    case Op::Test:
      return a.branch(meets(node.signs(), Signs::Positive), meets(node.signs(), Signs::Negative));
    case Op::Not:
      return 1 - a;
    case Op::And:
      return a * b;
    case Op::Or:
      return a + b - a * b;
    case Op::Select:
      return a * b + (1 - a) * c;
    case Op::Apply:
      return exact_function(node.function(), a, b);
    case Op::Tensor:
    case Op::Variable:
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
  throw NoExactSeries();
}

ExactNumber exact_value(const Function& constant, std::int64_t index) {
  const Node& first = constant.nodes[constant.results.front()];
  if (first.op == Op::Tensor && index < element_count(first.shape))
    return element(*first.data(), index);
  ExactSeries::Budget budget;
  Function scalars = scalarize(constant, scalar_budget).value_or(constant);
  if (std::ssize(scalars.results) != element_count(scalars.shape)) return ExactNumber::unknown();
  scalars.results = {scalars.results[index]};
  try {
    return expand(scalars, {}, budget).at();
  } catch (const NoExactSeries&) {
    return ExactNumber::unknown();
  }
}

std::optional<std::vector<std::optional<Rational>>> exact_coefficients(
    const Function& function, std::span<const Rational> point, std::span<const Monomial> terms) {
  ExactSeries::Budget budget = {.degree = 1, .products = product_budget};
  for (const Monomial& term : terms) budget.degree = std::max(budget.degree, degree_of(term));
  const std::optional<Function> scalars = scalarize(function, scalar_budget);
  try {
    const ExactSeries series = expand(scalars ? *scalars : function, point, budget);
    std::vector<std::optional<Rational>> coefficients;
    coefficients.reserve(terms.size());
    for (const Monomial& term : terms) coefficients.push_back(series.coefficient(term).rational());
    return coefficients;
  } catch (const NoExactSeries&) {
    return std::nullopt;
  }
}

}  // namespace abound::ir
