#include "solvers/optimization/local/local_search.h"

#include <array>

namespace abound::solvers::optimization {
namespace {

// A long step helps at flat minima, and the short ones where the model is poor.
constexpr std::array lengths = {1.0, 2.0, 0.4, 0.1};
// Each shrinks the trust region 64-fold, so after these the model is wrong at every scale.
constexpr int max_failures = 3;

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
      margins_(problem.constraints(), objective_),
      targets_(problem.constraints()) {}

template <class Real>
void LocalSearch<Real>::run(const Batch<Real>& batch, std::size_t box, const Real& accuracy,
                            Incumbent<Real>& best) {
  std::size_t n = problem_.variables();
  std::span<Real> start = sampler_.add();
  for (std::size_t i = 0; i < n; ++i) {
    const Interval<Real>& inner = problem_.space.inner[i];
    start[i] = clamp(batch.center(box, i), inner);
    Real side = width(batch.side(box, i));
    Real natural = min(width(inner), max(abs(start[i]), Real(1.0)));
    unit_[i] = is_finite(side) && side > natural * 0x1p-30 ? side : natural;
  }
  reach_ = 0.5;
  multipliers_.assign(margins_.size(), 0.0);
  penalties_.assign(margins_.size(), 0.0);
  Real before = best.value.hi;
  const Batch<Real>& samples = sampler_.run(best);
  if (!samples.is_defined(0)) return;
  move_to(samples, 0);
  iterate(accuracy, best);
  if (best.value.hi < before || best.multipliers.empty()) best.multipliers = multipliers_;
}

template <class Real>
void LocalSearch<Real>::iterate(const Real& accuracy, Incumbent<Real>& best) {
  // Newton's method needs a few tens of steps, and some for each bound that it runs into.
  constexpr std::size_t base_steps = 40, steps_per_variable = 4;
  std::size_t most_steps = base_steps + steps_per_variable * point_.size();
  for (std::size_t steps = 0, failures = 0; steps < most_steps && failures < max_failures;
       ++steps) {
    if (!is_bounded(value_) || settings_.out_of_time() != Stop::None || !choose_step()) return;
    if (is_feasible_ && promised_gain() <= max(accuracy, width(value_))) return;
    if (!take_step(best)) ++failures;
  }
}

template <class Real>
void LocalSearch<Real>::move_to(const Batch<Real>& samples, std::size_t sample) {
  for (std::size_t i = 0; i < point_.size(); ++i) point_[i] = samples.center(sample, i);
  value_ = samples.range(sample);
  objective_.load(samples, sample, 0);
  is_feasible_ = true;
  for (std::size_t k = 0; k < margins_.size(); ++k) {
    margins_[k].load(samples, sample, 1 + k);
    Interval<Real> margin = samples.range(sample, 1 + k);
    is_feasible_ = is_feasible_ && problem_.admits(k, margin.lo());
    Real sensitivity = 0.0;
    for (std::size_t i = 0; i < point_.size(); ++i) {
      sensitivity = sensitivity + abs(midpoint(margins_[k].linear(i)) * point_[i]);
    }
    targets_[k] = (width(margin) + (sensitivity + epsilon_) * epsilon_) * 2.0;
  }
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
    if (presses && margins_.empty()) offsets_[i] = zero<Real>();
    moving += !is_zero(offsets_[i]);
  }
  if (moving == 0) return false;
  bool is_simple = moving == 1 && margins_.empty();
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
    pressing_.push_back({&margins_[k], targets_[k], multipliers_[k]});
  }
  keep_most_pressing(pressing_, point_.size());
  auto index = [&](const LinearConstraint<Real>& each) { return each.margin - margins_.data(); };
  auto solve_for = [&](const auto& target_of) {
    for (auto& each : pressing_) each = {each.margin, target_of(each), multipliers_[index(each)]};
    Result result = newton_.solve(objective_, pressing_, offsets_);
    if (result != Result::Found) return false;
    step_ = newton_.step;
    for (const auto& each : pressing_) multipliers_[index(each)] = each.multiplier;
    return true;
  };

  if (solve_for([&](const auto& each) { return targets_[index(each)]; })) {
    // Again, allowing for how the constraints bend along the step.
    if (!pressing_.empty()) {
      solve_for([&](const auto& each) {
        return targets_[index(each)] - curvature_along_step(*each.margin);
      });
    }
  } else {
    // The constraints are out of reach, or leave no room between them: go part of the way.
    auto solve_partly = [&](double remainder) {
      return solve_for([&](const auto& each) {
        return min(midpoint(each.margin->constant()), Real(0.0)) * remainder;
      });
    };
    if (pressing_.empty() || std::ranges::none_of(std::array{0.0, 0.5, 0.9}, solve_partly)) {
      return false;
    }
  }
  for (std::size_t k = 0; k < margins_.size(); ++k) {
    penalties_[k] = max(multipliers_[k] * 2.0, multipliers_[k] + penalties_[k] * 0.5);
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

template <class Real>
Real LocalSearch<Real>::merit(const Batch<Real>& samples, std::size_t sample) const {
  if (!samples.is_defined(sample)) return infinity;
  Real sum = samples.range(sample).hi;
  for (std::size_t k = 0; k < margins_.size(); ++k) {
    Real violation = targets_[k] + samples.range(sample, 1 + k).neg_lo;
    if (violation > Real(0.0)) sum = sum + (penalties_[k] + epsilon_) * violation;
  }
  return sum;
}

template <class Real>
bool LocalSearch<Real>::take_step(Incumbent<Real>& best) {
  std::size_t n = point_.size();
  Real least = value_.hi;
  for (std::size_t k = 0; k < margins_.size(); ++k) {
    Real violation = targets_[k] + margins_[k].constant().neg_lo;
    if (violation > Real(0.0)) least = least + (penalties_[k] + epsilon_) * violation;
  }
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
    Real value = merit(samples, t);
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
