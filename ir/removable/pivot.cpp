#include "ir/removable/pivot.h"

#include <algorithm>
#include <cmath>

#include "ir/exact/coefficients.h"
#include "ir/exact/fractions.h"

namespace abound::ir {
namespace {

constexpr int deepest_constant = 32;
constexpr int most_steps = 200;
constexpr int polynomial_degree = 6;

double value_at(std::span<const double> polynomial, double x) {
  double sum = 0;
  for (std::size_t j = polynomial.size(); j-- > 0;) sum = sum * x + polynomial[j];
  return sum;
}

// Its roots and those of its derivatives, among which are its multiple ones. Between two roots of
// its derivative a polynomial is monotone.
std::vector<double> landmarks(std::span<const double> polynomial) {
  constexpr double farthest = 0x1p30;
  if (polynomial.size() < 2) return {};
  std::vector<double> slope;
  for (std::size_t j = 1; j < polynomial.size(); ++j)
    slope.push_back(static_cast<double>(j) * polynomial[j]);
  std::vector<double> all = landmarks(slope), ends = all;
  ends.insert(ends.end(), {-farthest, farthest});
  std::ranges::sort(ends);
  for (std::size_t i = 1; i < ends.size(); ++i) {
    double lo = ends[i - 1], hi = ends[i];
    const bool starts_below = value_at(polynomial, lo) < 0;
    if (starts_below == (value_at(polynomial, hi) < 0)) continue;
    for (int step = 0; step < 100; ++step) {
      const double middle = (lo + hi) / 2;
      (starts_below == (value_at(polynomial, middle) < 0) ? lo : hi) = middle;
    }
    all.push_back(lo);
  }
  return all;
}

// Undoes one operation after another. Where it cannot, it looks at the Taylor polynomial about 0.
class Guesser {
 public:
  Guesser(const Function& function, const Dominators& tree, ExactConstants& constants, Value pivot)
      : function_(function), tree_(tree), constants_(constants), pivot_(pivot) {}

  void solve(Value v, const ExactNumber& target) {
    if (!target.is_known() || ++steps_ > most_steps) return;
    if (v == pivot_) {
      points.insert(target);
      return;
    }
    const Node& node = function_.nodes[v];
    if (node.op == Op::Neg) return solve(node.a, target * -1);
    if (tree_.varies(node.a) && tree_.varies(node.b)) {
      if (!target.is_zero() || (node.op != Op::Mul && node.op != Op::Div))
        return by_polynomial(v, target);
      solve(node.a, target);
      if (node.op == Op::Mul) solve(node.b, target);
      return;
    }
    if (node.op == Op::Apply) return invert(node, target);
    const bool is_first = tree_.varies(node.a);
    const Value next = is_first ? node.a : node.b;
    const ExactNumber& c = constants_.of(is_first ? node.b : node.a);
    if (node.op == Op::Add) solve(next, target - c);
    if (node.op == Op::Sub) solve(next, is_first ? target + c : c - target);
    if (node.op == Op::Mul) solve(next, target * c.reciprocal());
    if (node.op == Op::Div) solve(next, c * (is_first ? target : target.reciprocal()));
  }

  std::set<ExactNumber> points;

 private:
  void invert(const Node& node, const ExactNumber& target) {
    const Elementary function = node.function();
    if (!tree_.varies(node.a)) return solve(node.b, 0);
    if (node.exponent() != no_value || function == Elementary::Sqrt) {
      const auto exponent = node.b == no_value ? Rational(1) / 2 : constants_.of(node.b).rational();
      if (!exponent || exponent->sign() == 0) return;
      const bool is_odd = exponent->is_integer() && !(*exponent / 2).is_integer();
      if (target.is_negative() && !is_odd) return;
      const int sign = target.is_negative() ? -1 : 1;
      const ExactNumber root = (target * sign).power(Rational(1) / *exponent) * sign;
      solve(node.a, root);
      if (exponent->is_integer() && !is_odd) solve(node.a, root * -1);
      return;
    }
    if (function == Elementary::Log)
      return solve(node.a, ExactNumber::symbol(Elementary::Exp, target));
    if (function == Elementary::Exp) {
      if (target.is_positive()) solve(node.a, ExactNumber::symbol(Elementary::Log, target));
      return;
    }
    const bool is_periodic =
        function == Elementary::Sin || function == Elementary::Cos || function == Elementary::Tan;
    const ExactNumber unit = is_periodic ? ExactNumber::pi() * (Rational(1) / 2) : 1;
    for (int k = is_periodic ? -4 : -1; k <= (is_periodic ? 4 : 1); ++k) {
      if ((exact_function(function, unit * k).at() - target).is_zero()) solve(node.a, unit * k);
    }
  }

  ExactSeries series(Value v, std::map<Value, ExactSeries>& known) {
    if (v == no_value) return {};
    if (!tree_.varies(v)) return constants_.of(v);
    if (const auto found = known.find(v); found != known.end()) return found->second;
    if (++steps_ > most_steps) throw NoExactSeries();
    const Node& node = function_.nodes[v];
    return known[v] = exact_operation(node, series(node.a, known), series(node.b, known));
  }

  void by_polynomial(Value v, const ExactNumber& target) {
    points.insert({0, 1});
    ExactSeries::Budget budget{polynomial_degree, 2000};
    std::map<Value, ExactSeries> known = {{pivot_, ExactSeries::variable(0, 0, budget)}};
    std::vector<double> polynomial;
    try {
      const ExactSeries difference = series(v, known) - target;
      for (int j = 0; j <= polynomial_degree; ++j) {
        const auto coefficient = difference.coefficient(j).rational();
        if (!coefficient) return;
        polynomial.push_back(coefficient->to_interval<double>().hi);
      }
    } catch (const NoExactSeries&) {
      return;
    }
    for (const double x : landmarks(polynomial)) {
      const double room = 0x1p-30 * std::max(std::abs(x), 1.0);
      if (!(std::abs(value_at(polynomial, x)) < room)) continue;
      if (const auto fraction = simplest_fraction(x - room, x + room)) points.insert(*fraction);
    }
  }

  const Function& function_;
  const Dominators& tree_;
  ExactConstants& constants_;
  Value pivot_;
  int steps_ = 0;
};

}  // namespace

const ExactNumber& ExactConstants::of(Value constant, int depth) {
  if (const auto found = known_.find(constant); found != known_.end()) return found->second;
  const Node& node = function_.nodes[constant];
  auto operand = [&](Value v) { return v == no_value ? ExactNumber() : of(v, depth + 1); };
  ExactNumber value = ExactNumber::unknown();
  if (depth < deepest_constant && has_exact_operation(node.op)) {
    // A branch's form holds only where it is taken, so a choice in doubt is a number of its own.
    if (node.op != Op::Select || operand(node.a).rational())
      value = exact_operation(node, operand(node.a), operand(node.b), operand(node.c)).at();
  } else if (node.op == Op::Gather && function_.nodes[node.a].shape.empty() &&
             depth < deepest_constant) {
    value = operand(node.a);
  }
  return known_[constant] = value.is_known() ? value : ExactNumber::opaque(constant);
}

std::set<ExactNumber> guess_zeros(const Function& function, const Dominators& tree,
                                  ExactConstants& constants, Value divisor, Value pivot) {
  Guesser guesser(function, tree, constants, pivot);
  guesser.solve(divisor, 0);
  return std::move(guesser.points);
}

}  // namespace abound::ir
