#include "ir/exact/coefficients.h"

#include <algorithm>

#include "ir/exact/series.h"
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
  if (x.at().rational() > Rational(0)) return principal;
  return principal + x.branch(0, y.branch(ExactSeries::pi(), -ExactSeries::pi()));
}

ExactNumber element(const Data& data, std::int64_t index) {
  if (!data.exact.empty()) return data.exact[index];
  if (data.lo[index] != data.upper()[index]) return ExactNumber::unknown();
  return Rational::from_double(data.lo[index]);
}

class Expander {
 public:
  Expander(const Function& function, std::span<const Rational> point, ExactSeries::Budget& budget)
      : function_(function), point_(point), budget_(budget) {}

  ExactSeries run() {
    for (const Node& node : function_.nodes) values_.push_back(expand(node));
    return std::move(values_[function_.results.front()]);
  }

 private:
  ExactSeries expand(const Node& node) const {
    static const ExactSeries none;
    const ExactSeries& a = node.a == no_value ? none : values_[node.a];
    const ExactSeries& b = node.b == no_value ? none : values_[node.b];
    if (!node.shape.empty() && node.op != Op::Tensor && node.op != Op::Require) {
      throw NoExactSeries();
    }
    switch (node.op) {
      case Op::Tensor:  // Read by a gather.
      case Op::Require:
        return none;
      case Op::Constant:
        return node.number();
      case Op::Pi:
        return ExactSeries::pi();
      case Op::Unknown:
        return ExactNumber::unknown();
      case Op::Variable:
        return ExactSeries::variable(node.first(), point_[node.first()], budget_);
      case Op::Gather:
        if (function_.nodes[node.a].op != Op::Tensor) break;
        return element(*function_.nodes[node.a].data(), node.walk().offset);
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
        return a * b + (1 - a) * values_[node.c];
      case Op::Apply:
        return functions[static_cast<std::size_t>(node.function())](a, b);
      case Op::Given:
      case Op::Slope:
      case Op::Freeze:
      case Op::Scatter:
      case Op::ScatterMax:
      case Op::Take:
      case Op::Put:
      case Op::MatMul:
        break;
    }
    throw NoExactSeries();
  }

  const Function& function_;
  std::span<const Rational> point_;
  ExactSeries::Budget& budget_;
  std::vector<ExactSeries> values_;
};

}  // namespace

std::optional<std::vector<std::optional<Rational>>> exact_coefficients(
    const Function& function, std::span<const Rational> point, std::span<const Monomial> terms) {
  ExactSeries::Budget budget = {.degree = 1, .products = product_budget};
  for (const Monomial& term : terms) budget.degree = std::max(budget.degree, degree_of(term));
  const std::optional<Function> scalars = scalarize(function, scalar_budget);
  try {
    const ExactSeries series = Expander(scalars ? *scalars : function, point, budget).run();
    std::vector<std::optional<Rational>> coefficients;
    coefficients.reserve(terms.size());
    for (const Monomial& term : terms) coefficients.push_back(series.coefficient(term).rational());
    return coefficients;
  } catch (const NoExactSeries&) {
    return std::nullopt;
  }
}

}  // namespace abound::ir
