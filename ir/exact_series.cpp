#include "ir/exact_series.h"

#include <algorithm>
#include <array>
#include <map>

#include "ir/exact_number.h"
#include "ir/limits.h"
#include "ir/transforms.h"
#include "runtime/cancellation.h"

namespace abound::ir {
namespace {

constexpr std::int64_t scalar_budget = 20'000;
constexpr std::int64_t product_budget = 200'000;

using Number = ExactNumber;

struct InOrder {
  bool operator()(const Monomial& a, const Monomial& b) const { return precedes(a, b); }
};
using Series = std::map<Monomial, Number, InOrder>;  // Without the terms that are known to be 0.

void add_term(Series& series, const Monomial& monomial, const Number& coefficient) {
  auto term = series.try_emplace(monomial).first;
  term->second = std::move(term->second) + coefficient;
  if (term->second.is_zero()) series.erase(term);
}

Series constant(const Number& number) {
  Series series;
  add_term(series, {}, number);
  return series;
}

Number coefficient_of(const Series& series, const Monomial& monomial = {}) {
  auto term = series.find(monomial);
  return term == series.end() ? Number() : term->second;
}

Series plus(Series a, const Series& b, const Number& weight = Rational(1)) {
  for (const auto& [monomial, coefficient] : b) add_term(a, monomial, coefficient * weight);
  return a;
}
Series plus(Series a, const Rational& number) { return plus(std::move(a), constant(number)); }
Series minus(Series a, const Series& b) { return plus(std::move(a), b, Rational(-1)); }

Rational half() { return Rational(1) / 2; }

class Expander {
 public:
  Expander(std::span<const Rational> point, int degree) : point_(point), degree_(degree) {}

  std::optional<Series> run(const Function& function) {
    std::vector<Series> values;
    for (const Node& node : function.nodes) {
      varies_.push_back(node.op == Op::Variable || varies(node.a) || varies(node.b));
      values.push_back(node.op == Op::Tensor || node.op == Op::Require
                           ? Series()
                           : expand(node, function.nodes, values));
      if (has_failed_) return std::nullopt;
    }
    return std::move(values[function.results.front()]);
  }

 private:
  bool varies(Value value) const { return value != no_value && varies_[value]; }

  Series fail() {
    has_failed_ = true;
    return {};
  }
  // The result of a node whose function may not be smooth here. That does no harm to a constant.
  Series singular() { return varies_.back() ? fail() : constant(Number::unknown()); }

  Series expand(const Node& node, const std::vector<Node>& nodes,
                const std::vector<Series>& values) {
    static const Series none;
    const Series& a = node.a == no_value ? none : values[node.a];
    const Series& b = node.b == no_value ? none : values[node.b];
    if (!node.shape.empty()) return fail();
    switch (node.op) {
      case Op::Constant:
        return constant(node.number());
      case Op::Pi:
        return constant(Number::pi());
      case Op::Unknown:
        return constant(Number::unknown());
      case Op::Variable:
        return variable(node.first(), point_[node.first()]);
      case Op::Gather:
        if (nodes[node.a].op != Op::Tensor) return fail();
        return constant(element(*nodes[node.a].data(), node.walk().offset));
      case Op::Neg:
        return minus({}, a);
      case Op::Add:
        return plus(a, b);
      case Op::Sub:
        return minus(a, b);
      case Op::Mul:
        return product(a, b);
      case Op::Div:
        return quotient(a, b);
      case Op::Min:
        return branch(minus(a, b), b, a);
      case Op::Max:
        return branch(minus(a, b), a, b);
      case Op::Apply:
        return node.b == no_value ? apply(node.function(), a) : general_power(a, b, varies(node.b));
      default:
        return fail();
    }
  }

  static Number element(const Data& data, std::int64_t index) {
    if (!data.exact.empty()) return data.exact[index];
    if (data.lo[index] != data.upper()[index]) return Number::unknown();
    return Rational::from_double(data.lo[index]);
  }

  static Series variable(std::int64_t index, const Number& at) {
    Series series = constant(at);
    add_term(series, {{static_cast<std::uint32_t>(index), 1}}, Rational(1));
    return series;
  }

  Series product(const Series& a, const Series& b) {
    Series result;
    for (const auto& [left, x] : a) {
      for (const auto& [right, y] : b) {
        if (degree_of(left) + degree_of(right) > degree_) break;
        if (++products_ > product_budget) return fail();
        runtime::poll(1000);
        add_term(result, left * right, x * y);
      }
    }
    return result;
  }

  Series quotient(const Series& a, const Series& b) { return product(a, power(b, -1)); }

  Series branch(const Series& test, const Series& if_positive, const Series& if_negative) {
    std::optional<Rational> value = coefficient_of(test).rational();
    if (!value || value->sign() == 0) return singular();
    return value->sign() > 0 ? if_positive : if_negative;
  }

  // The sum of outer(j) * (inner - its constant term)^j.
  template <class Outer>
  Series compose(Series inner, Outer outer) {
    inner.erase(Monomial{});
    Series result, raised = constant(Rational(1));
    for (int j = 0; !raised.empty(); ++j, raised = product(raised, inner)) {
      Number coefficient = outer(j);
      if (!coefficient.is_zero()) result = plus(std::move(result), raised, coefficient);
    }
    return result;
  }

  Series irrational(const Series& a) {
    return compose(a, [](int) { return Number::unknown(); });
  }

  // A function whose derivatives repeat with period 4.
  Series periodic(const Series& a, const std::array<Number, 4>& derivatives) {
    Rational factorial = 1;
    return compose(a, [&](int j) {
      factorial = factorial * std::max(j, 1);
      return derivatives[j % 4] * (Rational(1) / factorial);
    });
  }
  Series exp(const Series& a) {
    Number at = coefficient_of(a);
    Number value = at.is_zero() ? 1 : Number::symbol(Elementary::Exp, at);
    return periodic(a, {value, value, value, value});
  }
  Series sinh(const Series& a) { return plus({}, minus(exp(a), exp(minus({}, a))), half()); }
  Series cosh(const Series& a) { return plus({}, plus(exp(a), exp(minus({}, a))), half()); }

  // sin(a + turns * pi/2).
  Series wave(const Series& a, int turns) {
    Number at = coefficient_of(a);
    Number sine = Number::symbol(Elementary::Sin, at), cosine = Number::symbol(Elementary::Cos, at);
    std::optional<Rational> quarters = (at * 2 * Number::pi().reciprocal()).rational();
    if (auto whole = quarters ? quarters->to_integer() : std::nullopt) {
      sine = 0;
      cosine = 1;
      turns += *whole % 4 + 4;
    }
    std::array<Number, 4> derivatives = {sine, cosine, sine * -1, cosine * -1};
    std::ranges::rotate(derivatives, derivatives.begin() + turns % 4);
    return periodic(a, derivatives);
  }
  Series sin(const Series& a) { return wave(a, 0); }
  Series cos(const Series& a) { return wave(a, 1); }
  Series sigmoid(const Series& a) { return power(plus(exp(minus({}, a)), 1), -1); }

  // The binomial series. Only a natural power is smooth at 0, and only an integer one is sure to be
  // smooth wherever it has a value.
  Series power(const Series& a, const Rational& exponent) {
    Number base = coefficient_of(a);
    std::optional<Rational> rational = base.rational();
    if (!exponent.is_integer() && !(rational > Rational(0))) return singular();
    if (base.is_zero()) {
      if (exponent.sign() <= 0) return singular();
      return compose(a, [&](int j) { return Number(exponent == j ? 1 : 0); });
    }
    Number coefficient = raise(base, exponent), reciprocal = base.reciprocal();
    return compose(a, [&](int j) {
      if (j > 0) coefficient = coefficient * reciprocal * ((exponent - (j - 1)) / j);
      return coefficient;
    });
  }

  static Number raise(const Number& base, const Rational& exponent) {
    if (std::optional<Rational> rational = base.rational()) {
      if (auto result = rational->power(exponent)) return *result;
      return Number::symbol(Elementary::RealPower, base, exponent);
    }
    std::optional<std::int64_t> count = exponent.to_integer();
    if (!count || *count < -limits::degree || *count > limits::degree) return Number::unknown();
    Number result = 1, factor = *count < 0 ? base.reciprocal() : base;
    for (std::int64_t k = std::abs(*count); k > 0; --k) result = result * factor;
    return result;
  }

  // A function that is 0 at `root`, from its derivative.
  template <class Derivative>
  Series primitive(Elementary function, const Series& a, int root, Derivative derivative) {
    Number at = coefficient_of(a);
    Series slope = derivative(variable(0, at));
    return compose(a, [&](int j) {
      if (j == 0) return at.rational() == Rational(root) ? 0 : Number::symbol(function, at);
      Monomial lower(j > 1 ? 1 : 0, {0, static_cast<std::uint32_t>(j - 1)});
      return coefficient_of(slope, lower) * (Rational(1) / j);
    });
  }
  Series log(const Series& a) {
    return primitive(Elementary::Log, a, 1, [&](const Series& y) { return power(y, -1); });
  }
  Series asin(const Series& a) {
    return primitive(Elementary::Asin, a, 0, [&](const Series& y) {
      return power(minus(constant(1), product(y, y)), -half());
    });
  }
  Series atan(const Series& a) {
    return primitive(Elementary::Atan, a, 0,
                     [&](const Series& y) { return power(plus(product(y, y), 1), -1); });
  }

  Series cbrt(const Series& a) {
    Series root = power(branch(a, a, minus({}, a)), Rational(1) / 3);
    return branch(a, root, minus({}, root));
  }

  Series general_power(const Series& base, const Series& exponent, bool exponent_varies) {
    std::optional<Rational> fixed = coefficient_of(exponent).rational();
    if (fixed && !exponent_varies) return power(base, *fixed);
    if (!(coefficient_of(base).rational() > Rational(0))) return singular();
    // A rational part of the exponent is taken apart, so that 2^4 is 16 and not exp(4 log 2).
    Rational part = fixed.value_or(0);
    return product(power(base, part), exp(product(minus(exponent, constant(part)), log(base))));
  }

  Series apply(Elementary function, const Series& a) {
    switch (function) {
      case Elementary::Exp:
        return exp(a);
      case Elementary::Expm1:
        return plus(exp(a), -1);
      case Elementary::Log:
        return log(a);
      case Elementary::Log1p:
        return log(plus(a, 1));
      case Elementary::Sqrt:
        return power(a, half());
      case Elementary::Cbrt:
        return cbrt(a);
      case Elementary::Sin:
        return sin(a);
      case Elementary::Cos:
        return cos(a);
      case Elementary::Tan:
        return quotient(sin(a), cos(a));
      case Elementary::Asin:
        return asin(a);
      case Elementary::Acos:
        return minus(constant(Number::pi() * half()), asin(a));
      case Elementary::Atan:
        return atan(a);
      case Elementary::Sinh:
        return sinh(a);
      case Elementary::Cosh:
        return cosh(a);
      case Elementary::Tanh:
        return quotient(sinh(a), cosh(a));
      case Elementary::Erf:
      case Elementary::Gelu:
        return irrational(a);
      case Elementary::Abs:
        return branch(a, a, minus({}, a));
      case Elementary::Relu:
        return branch(a, a, {});
      case Elementary::Sigmoid:
        return sigmoid(a);
      case Elementary::Softplus:
        return log(plus(exp(a), 1));
      case Elementary::Swish:
        return product(a, sigmoid(a));
      default:
        return singular();
    }
  }

  std::span<const Rational> point_;
  int degree_;
  std::int64_t products_ = 0;
  std::vector<bool> varies_;  // For each node so far.
  bool has_failed_ = false;
};

}  // namespace

std::optional<std::vector<std::optional<Rational>>> exact_coefficients(
    const Function& function, std::span<const Rational> point, std::span<const Monomial> terms) {
  int degree = 1;
  for (const Monomial& term : terms) degree = std::max(degree, degree_of(term));
  std::optional<Function> scalars = scalarize(function, scalar_budget);
  std::optional<Series> series = Expander(point, degree).run(scalars ? *scalars : function);
  if (!series) return std::nullopt;
  std::vector<std::optional<Rational>> coefficients;
  coefficients.reserve(terms.size());
  for (const Monomial& term : terms)
    coefficients.push_back(coefficient_of(*series, term).rational());
  return coefficients;
}

}  // namespace abound::ir
