#include "ir/removable/removable.h"

#include <algorithm>

#include "ir/builder.h"
#include "ir/exact/coefficients.h"
#include "ir/limits.h"
#include "ir/removable/pivot.h"

namespace abound::ir {
namespace {

// Products of two exact coefficients, for one function: about a tenth of a second.
constexpr std::int64_t product_budget = 100'000;
constexpr int deepest = 400;
constexpr std::size_t pivots_for_one_divisor = 4;

struct DegreeTooLow {};

// The values that descend from a pivot, each as w/t^p about one point.
class LaurentSeries {
 public:
  LaurentSeries(const Function& function, const Dominators& tree, ExactConstants& constants,
                ExactSeries::Budget& budget, Value pivot, const ExactNumber& point)
      : function_(function), tree_(tree), constants_(constants), budget_(budget), pivot_(pivot) {
    states_[pivot] = State{ExactSeries::variable(0, point, budget)};
  }

  // Follows the poles of one division until they cancel. Calls `found` where they do.
  template <class Found>
  void follow(Value division, std::span<const Value> descendants, Found found) {
    std::set<Value> poles;
    budget_.products -= std::ssize(descendants) / 16;
    for (const Value v : descendants) {
      const Node& node = function_.nodes[v];
      if (v != division && !poles.contains(node.a) && !poles.contains(node.b)) continue;
      const std::optional<State>& own = state(v, 0);
      if (own && own->pole > 0) poles.insert(v);
      if (own && own->pole == 0 && (v != division || own->cancels))
        found(v, steps_to(v), own->lost);
    }
  }

 private:
  struct State {
    ExactSeries w;
    int pole = 0;
    int lost = 0;  // The coefficients of w past the degree less this mean nothing.
    Cancellation step;
    bool cancels = false;
  };

  std::map<Value, Cancellation> steps_to(Value last) const {
    std::map<Value, Cancellation> steps;
    for (std::vector<Value> pending = {last}; !pending.empty();) {
      const Value v = pending.back();
      pending.pop_back();
      if (v == pivot_ || !tree_.varies(v) || !steps.emplace(v, states_.at(v)->step).second)
        continue;
      pending.insert(pending.end(), {function_.nodes[v].a, function_.nodes[v].b});
    }
    return steps;
  }

  // Nothing if the value is no such quotient.
  const std::optional<State>& state(Value v, int depth) {
    if (const auto found = states_.find(v); found != states_.end()) return found->second;
    if (!tree_.varies(v)) return states_[v] = State{v == no_value ? 0 : constants_.of(v)};
    std::optional<State>& result = states_[v];
    if (depth > deepest) return result;
    const Node& node = function_.nodes[v];
    const std::optional<State>&a = state(node.a, depth + 1), &b = state(node.b, depth + 1);
    try {
      if (a && b) result = combine(node, *a, *b);
    } catch (const NoExactSeries&) {  // NOLINT(bugprone-empty-catch)
      // It has a kink or a branch point here.
    }
    return result;
  }

  // How many of its first coefficients are proven to be 0, up to `most`.
  int order(const State& of, int most) const {
    for (int j = 0; j < most; ++j) {
      if (j + of.lost > budget_.degree) throw DegreeTooLow();
      if (!of.w.coefficient(j).is_zero()) return j;
    }
    return most;
  }

  std::optional<State> combine(const Node& node, const State& a, const State& b) const {
    State result;
    Cancellation& step = result.step;
    std::int64_t pole = a.pole + b.pole;
    if (node.op == Op::Add || node.op == Op::Sub) {
      pole = std::max(a.pole, b.pole);
      step.before = {static_cast<int>(pole) - a.pole, static_cast<int>(pole) - b.pole};
    } else if (node.op == Op::Div) {
      step.before[1] = -order(b, limits::degree);
      pole = a.pole - step.before[1] - b.pole;
    } else if (node.op == Op::Apply && node.function() == Elementary::IntegerPower) {
      const std::int64_t n = *function_.nodes[node.b].number().to_integer();
      if (n < 0) step.before[0] = -order(a, limits::degree);
      pole = n * (a.pole + step.before[0]);
    } else if (node.op == Op::Apply) {
      if (a.pole > 0) return std::nullopt;
      step.is_exponential = b.pole > 0;
    }
    if (std::abs(pole) > limits::degree) return std::nullopt;

    // Adding this makes even a constant know the degree.
    const ExactSeries nothing = ExactSeries::variable(0, 0, budget_) * 0;
    auto shifted = [&](const ExactSeries& w, int power) {
      return power == 0 ? w : (w + nothing).shifted(power);
    };
    const ExactSeries first = shifted(a.w, step.before[0]), second = shifted(b.w, step.before[1]);
    result.w = step.is_exponential ? exact_function(Elementary::Log, first) * second
                                   : exact_operation(node, first, second);
    result.lost =
        std::max(a.lost - std::min(step.before[0], 0), b.lost - std::min(step.before[1], 0));
    step.after = static_cast<int>(pole <= 0 ? -pole : -order(result, static_cast<int>(pole)));
    result.w = result.w.shifted(step.after);
    result.lost -= std::min(step.after, 0);
    result.pole = static_cast<int>(pole) + step.after;
    result.cancels = step.after < 0 || step.before[0] < 0 || step.before[1] < 0;
    if (result.lost > budget_.degree) throw DegreeTooLow();
    if (!step.is_exponential) return result;
    if (result.pole > 0) return std::nullopt;
    result.w = exact_function(Elementary::Exp, result.w);
    return result;
  }

  const Function& function_;
  const Dominators& tree_;
  ExactConstants& constants_;
  ExactSeries::Budget& budget_;
  Value pivot_;
  std::map<Value, std::optional<State>> states_;
};

class Finder {
 public:
  explicit Finder(const Function& function)
      : function_(function), tree_(function), constants_(function) {}

  // The pivot that is nearest to the variables goes first, since more values descend from it.
  Removables run() && {
    for (Value v = 0; v < function_.nodes.size() && budget_.products > 0; ++v) {
      const Value divisor = divisor_of(function_, function_.nodes[v]);
      if (!tree_.varies(divisor)) continue;
      std::vector<Value> pivots;
      for (Value u = tree_.parent(v); u != no_value; u = tree_.parent(u)) pivots.push_back(u);
      budget_.products -= std::ssize(pivots);
      std::ranges::reverse(pivots);
      if (pivots.size() > pivots_for_one_divisor) {
        pivots.erase(pivots.begin() + pivots_for_one_divisor - 1, pivots.end() - 1);
      }
      for (const Value pivot : pivots) {
        if (try_pivot(v, divisor, pivot)) break;
      }
    }
    return std::move(found_);
  }

 private:
  bool try_pivot(Value division, Value divisor, Value pivot) {
    const std::vector<Value> descendants = tree_.descendants(pivot);
    budget_.products -= 8 + std::ssize(descendants) / 16;
    bool succeeds = false;
    for (const ExactNumber& point : guess_zeros(function_, tree_, constants_, divisor, pivot)) {
      auto note = [&](Value v, std::map<Value, Cancellation> steps, int lost) {
        Builder builder;
        const Value at = point.to_ir(builder);
        if (at == no_value) return;
        succeeds = true;
        if (!seen_.emplace(v, pivot, point).second) return;
        found_.emplace(v, Removable{pivot, builder.finish(at), std::move(steps), lost});
      };
      for (budget_.degree = 2; budget_.degree <= limits::degree; budget_.degree *= 2) {
        try {
          LaurentSeries(function_, tree_, constants_, budget_, pivot, point)
              .follow(division, descendants, note);
          break;
        } catch (const DegreeTooLow&) {
          continue;
        }
      }
    }
    return succeeds;
  }

  const Function& function_;
  const Dominators tree_;
  ExactConstants constants_;
  ExactSeries::Budget budget_{.products = product_budget};
  std::set<std::tuple<Value, Value, ExactNumber>> seen_;
  Removables found_;
};

}  // namespace

Removables find_removables(const Function& function) {
  auto divides = [&](const Node& node) { return divisor_of(function, node) != no_value; };
  if (!std::ranges::any_of(function.nodes, divides)) return {};
  return Finder(function).run();
}

}  // namespace abound::ir
