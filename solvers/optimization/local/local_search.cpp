#include "solvers/optimization/local/local_search.h"

#include <array>

namespace abound::solvers::optimization {
namespace {

// A long step helps at flat minima, and the short ones where the model is poor.
constexpr std::array lengths = {1.0, 2.0, 0.4, 0.1};
// Each shrinks the trust region 64-fold, so after these the model is wrong at every scale.
constexpr int max_failures = 3;
constexpr double first_work = 1 << 25;

}  // namespace

template <class Real>
LocalSearch<Real>::LocalSearch(const Problem<Real>& problem, const Settings& settings)
    : problem_(problem),
      settings_(settings),
      sampler_(problem, true),
      newton_(problem.point_terms),
      point_(problem.variables()),
      step_(problem.variables()),
      unit_(problem.variables()),
      offsets_(problem.variables()),
      objective_(problem.point_terms),
      margins_(problem) {}

template <class Real>
void LocalSearch<Real>::run(const Batch<Real>& batch, std::size_t box, std::span<const Real> start,
                            const Real& accuracy, Incumbent<Real>& best) {
  std::size_t n = problem_.variables();
  std::span<Real> first = sampler_.add();
  for (std::size_t i = 0; i < n; ++i) {
    const Interval<Real>& inner = problem_.space.inner[i];
    first[i] = clamp(start.empty() ? batch.center(box, i) : start[i], inner);
    Real side = width(batch.side(box, i));
    Real natural = min(width(inner), max(abs(first[i]), Real(1.0)));
    unit_[i] = is_finite(side) && side > natural * 0x1p-30 ? side : natural;
  }
  reach_ = 0.5;
  work_ += static_cast<double>(problem_.cost());
  multipliers_.assign(margins_.size(), 0.0);
  penalties_.assign(margins_.size(), 0.0);
  Real before = best.value.hi;
  const Batch<Real>& samples = sampler_.run(best);
  if (!samples.is_defined(0)) return;
  move_to(samples, 0);
  iterate(accuracy, best);
  if (value_.hi + accuracy < best.value.hi && margins_.size() > 0 &&
      settings_.out_of_time() == Stop::None) {
    if (!witness_) witness_.emplace(problem_);
    witness_->seek(point_, best);
  }
  if (best.value.hi < before || best.multipliers.empty()) best.multipliers = multipliers_;
}

template <class Real>
void LocalSearch<Real>::iterate(const Real& accuracy, Incumbent<Real>& best) {
  // Newton's method needs a few tens of steps, and some for each bound that it runs into.
  constexpr std::size_t base_steps = 40, steps_per_variable = 4;
  std::size_t most_steps = base_steps + steps_per_variable * point_.size();
  // No one descent, which may lead nowhere, gets more than all before it had.
  const double most_work = margins_.size() == 0
                               ? infinity
                               : 2 * work() + first_work * static_cast<double>(slowdown<Real>());
  for (std::size_t steps = 0, failures = 0;
       steps < most_steps && failures < max_failures && work() < most_work; ++steps) {
    if (!is_bounded(value_) || settings_.out_of_time() != Stop::None || !choose_step()) return;
    if (margins_.are_met() && promised_gain() <= max(accuracy, width(value_))) return;
    if (!take_step(best)) ++failures;
  }
}

template <class Real>
void LocalSearch<Real>::move_to(const Batch<Real>& samples, std::size_t sample) {
  for (std::size_t i = 0; i < point_.size(); ++i) point_[i] = samples.center(sample, i);
  value_ = samples.range(sample);
  objective_.load(samples, sample, 0);
  margins_.load(samples, sample);
}

template <class Real>
bool LocalSearch<Real>::choose_step() {
  std::size_t moving = 0;
  for (std::size_t i = 0; i < point_.size(); ++i) {
    Real radius = unit_[i] * reach_;
    offsets_[i] = intersect(problem_.space.inner[i] - Interval<Real>::point(point_[i]),
                            Interval<Real>{radius, radius});
    // A variable that presses against its end stays there, whatever its curvature.
    const Interval<Real>& slope = objective_.linear(i);
    bool presses = (offsets_[i].neg_lo == Real(0.0) && slope.neg_lo < Real(0.0)) ||
                   (offsets_[i].hi == Real(0.0) && slope.hi < Real(0.0));
    if (presses && margins_.size() == 0) offsets_[i] = zero<Real>();
    moving += !is_zero(offsets_[i]);
  }
  if (moving == 0) return false;
  bool is_simple = moving == 1 && margins_.size() == 0;
  if (!is_simple && moving <= max_dense_variables) return constrained_step();
  diagonal_step();
  return true;
}

template <class Real>
void LocalSearch<Real>::diagonal_step() {
  for (std::size_t i = 0; i < point_.size(); ++i) {
    Real slope = midpoint(objective_.linear(i));
    Real curvature = midpoint(objective_.square(i)) * 2.0;
    Real downhill = slope > Real(0.0) ? offsets_[i].lo() : offsets_[i].hi;
    step_[i] = curvature > Real(0.0) ? clamp(-slope / curvature, offsets_[i]) : downhill;
  }
}

template <class Real>
bool LocalSearch<Real>::constrained_step() {
  using Result = typename NewtonStep<Real>::Result;
  pressing_.clear();
  for (std::size_t k = 0; k < margins_.size(); ++k) {
    pressing_.push_back(margins_.constraint(k));
  }
  keep_most_pressing(pressing_, point_.size());
  auto index = [&](const LinearConstraint<Real>& each) { return margins_.index_of(each); };
  auto solve_for = [&](const auto& target_of) {
    for (auto& each : pressing_) {
      each.target = target_of(*each.margin, margins_.constraint(index(each)).target);
      each.multiplier = multipliers_[index(each)];
    }
    Result result = newton_.solve(objective_, pressing_, offsets_);
    if (result != Result::Found) return false;
    step_ = newton_.step;
    for (const auto& each : pressing_) multipliers_[index(each)] = each.multiplier;
    return true;
  };

  using I = Interval<Real>;
  if (solve_for([](const auto&, const I& target) { return target; })) {
    // Again, allowing for how the constraints bend along the step.
    if (!pressing_.empty()) {
      solve_for([&](const auto& margin, const I& target) {
        const Real bend = curvature_along_step(margin);
        return is_finite(bend) ? target - I::point(bend) : target;
      });
    }
  } else {
    // The constraints are out of reach, or leave no room between them: go part of the way.
    auto solve_partly = [&](double remainder) {
      return solve_for([&](const auto& margin, const I& target) {
        return hull(target, I::point(midpoint(margin.constant()) * remainder));
      });
    };
    if (pressing_.empty() || std::ranges::none_of(std::array{0.0, 0.5, 0.9, 0.99}, solve_partly)) {
      return false;
    }
  }
  for (std::size_t k = 0; k < margins_.size(); ++k) {
    penalties_[k] = abs(multipliers_[k]) + max(abs(multipliers_[k]), penalties_[k] * 0.5);
  }
  return true;
}

template <class Real>
Real LocalSearch<Real>::curvature_along_step(const Quadratic<Real>& quadratic) const {
  Real sum = 0.0;
  for (std::size_t i = 0; i < step_.size(); ++i) {
    sum = sum + midpoint(quadratic.square(i)) * step_[i] * step_[i];
  }
  auto pairs = quadratic.pairs();
  for (std::size_t p = 0; p < pairs.size(); ++p) {
    sum = sum + midpoint(quadratic.cross(p)) * step_[pairs[p].first] * step_[pairs[p].second];
  }
  return sum;
}

template <class Real>
Real LocalSearch<Real>::promised_gain() const {
  Real gain = max(-curvature_along_step(objective_), Real(0.0));
  for (std::size_t i = 0; i < step_.size(); ++i) {
    gain = gain - midpoint(objective_.linear(i)) * step_[i];
  }
  return gain;
}

// What a step has to lower: the value, plus a penalty for each margin that misses its aim.
template <class Real>
template <class MarginOf>
Real LocalSearch<Real>::merit(const Interval<Real>& value, const MarginOf& margin_of) const {
  Real sum = value.hi;
  for (std::size_t k = 0; k < margins_.size(); ++k) {
    Real violation = margins_.violation(k, margin_of(k));
    if (violation > Real(0.0)) sum = sum + (penalties_[k] + epsilon_) * violation;
  }
  return sum;
}

template <class Real>
bool LocalSearch<Real>::take_step(Incumbent<Real>& best) {
  std::size_t n = point_.size();
  Real least = merit(value_, [&](std::size_t k) { return margins_[k].constant(); });
  for (double length : lengths) {
    std::span<Real> trial = sampler_.add();
    for (std::size_t i = 0; i < n; ++i) {
      // A step that reaches an end lands on it exactly.
      const Interval<Real>& inner = problem_.space.inner[i];
      Real step = step_[i] * length;
      trial[i] = step <= inner.lo() - point_[i] ? inner.lo() : clamp(point_[i] + step, inner);
    }
  }
  const Batch<Real>& samples = sampler_.run(best);
  std::size_t chosen = lengths.size();
  for (std::size_t t = 0; t < lengths.size(); ++t) {
    if (!samples.is_defined(t)) continue;
    Real value = merit(samples.range(t), [&](std::size_t k) { return samples.range(t, 1 + k); });
    if (!(value < least)) continue;
    least = value;
    chosen = t;
  }
  Real size = 0.0;
  for (std::size_t i = 0; i < n; ++i) {
    if (unit_[i] > Real(0.0)) size = max(size, abs(step_[i]) / unit_[i]);
  }
  if (chosen == lengths.size()) {
    reach_ = size * 0x1p-6;
    return false;
  }
  reach_ = size * (lengths[chosen] * (lengths[chosen] < 1 ? 2 : 4));
  move_to(samples, chosen);
  return true;
}

template class LocalSearch<double>;
template class LocalSearch<BigFloat>;

}  // namespace abound::solvers::optimization
