#include "solvers/optimization/contractors/box_pruner.h"

namespace abound::solvers::optimization {

template <class Real>
BoxPruner<Real>::BoxPruner(const Problem<Real>& problem, const Terms& terms)
    : problem_(problem),
      newton_(terms),
      objective_(terms),
      combination_(terms),
      margins_(problem.constraints(), objective_),
      offsets_(problem.variables()),
      radii_(problem.variables()),
      shares_(problem.variables()) {}

template <class Real>
void BoxPruner<Real>::contract(Round<Real>& round) {
  const Aim<Real> aim = round.aim();
  for (std::size_t box = 0; box < round.survivors.size(); ++box) {
    if (!prune(round, box, aim)) round.survivors[box].rank.bound = infinity;
  }
  round.further_work += std::exchange(newton_.work, 0);
}

// False if nothing is left of the box.
template <class Real>
bool BoxPruner<Real>::prune(Round<Real>& round, std::size_t box, const Aim<Real>& aim) {
  const Batch<Real>& batch = round.batch;
  Survivor<Real>& survivor = round.survivors[box];
  if (batch.is_undefined(box)) return false;
  Interval<Real> range = batch.range(box);
  Real bound = max(survivor.rank.bound, range.lo());
  if (bound >= aim.level) return false;

  Box<Real> sides = round.survivors.sides(box);
  for (std::size_t i = 0; i < sides.size(); ++i) {
    offsets_[i] = sides[i] - Interval<Real>::point(batch.center(box, i));
  }
  if (!apply_constraints(batch, box, round.best.multipliers)) return false;
  objective_.load(batch, box, 0);
  // Under constraints, the Lagrangian's convex form is the one to pay for.
  bound = max(bound, active_.empty() ? bound_quadratic(objective_, aim)
                                     : bounder_.by_variable(objective_, aim.level, offsets_));
  if (bound < aim.cutoff && !active_.empty()) bound = max(bound, bound_lagrangian(aim));
  if (bound >= aim.level) return false;

  for (std::size_t i = 0; i < sides.size(); ++i) {
    sides[i] = intersect(sides[i], offsets_[i] + Interval<Real>::point(batch.center(box, i)));
    if (is_empty(sides[i])) return false;
    radii_[i] = roughly(width(sides[i])) * 0.5;
  }
  std::span<double> scores = round.survivors.scores(box);
  std::ranges::fill(scores, 0.0);
  // Under constraints, what the objective does alone says little about the bound.
  add_scores(objective_, batch, box, 0, problem_.constraints() == 0 ? 1 : 0.25, scores);
  // The multipliers say how much each constraint's uncertainty costs the bound.
  constexpr double weight_of_lagrangian = 4;
  if (!active_.empty() && !problem_.has_blames(batch.layout())) {
    combination_ = objective_;
    if (subtract_margins()) add_scores(combination_, batch, box, 0, weight_of_lagrangian, scores);
  }
  for (const auto& each : active_) {
    add_scores(*each.margin, batch, box, 1 + (each.margin - margins_.data()), 1.0 / active_.size(),
               scores);
  }

  survivor = {.rank = {bound, roughly(objective_.constant().hi), survivor.rank.depth + 1},
              .is_rough = !batch.is_defined(box) || is_rough(range),
              .is_constrained = !active_.empty()};
  return true;
}

// Narrows the offsets to where each constraint can hold, and lists the constraints that can fail.
template <class Real>
bool BoxPruner<Real>::apply_constraints(const Batch<Real>& batch, std::size_t box,
                                        std::span<const Real> multipliers) {
  active_.clear();
  for (std::size_t k = 0; k < margins_.size(); ++k) {
    Interval<Real> range = batch.range(box, 1 + k);
    const Demand<Real>& demand = problem_.demands[k];
    if (!demand.may_hold(range)) return false;
    if (demand.holds(range)) continue;
    margins_[k].load(batch, box, 1 + k);
    const std::optional<Real> most = bounder_.keep_within(margins_[k], demand.allowed, offsets_);
    if (!most || !demand.may_hold({Real(infinity), *most})) return false;
    active_.push_back(
        {&margins_[k], demand.allowed, k < multipliers.size() ? multipliers[k] : Real(0.0)});
  }
  keep_most_pressing(active_, offsets_.size());
  return true;
}

template <class Real>
Real BoxPruner<Real>::bound_quadratic(const Quadratic<Real>& quadratic, const Aim<Real>& aim) {
  Real bound = bounder_.by_variable(quadratic, aim.level, offsets_);
  const bool has_equation = std::ranges::any_of(active_, &LinearConstraint<Real>::is_equation);
  if (bound >= aim.cutoff || (quadratic.pairs().empty() && !has_equation)) return bound;
  return max(bound, bounder_.by_convexity(quadratic, aim.level, offsets_, active_));
}

// At a feasible point, the objective is at least itself minus any multiples of the margins, plus
// the least that those multiples can be. The incumbent's multipliers are the best if the problem is
// convex. The box's own come next, and they may instead show that the constraints cannot all hold.
template <class Real>
Real BoxPruner<Real>::bound_lagrangian(const Aim<Real>& aim) {
  combination_ = objective_;
  subtract_margins();
  Real bound = bound_quadratic(combination_, aim);
  if (bound >= aim.cutoff || !own_multipliers_.is_due()) return bound;
  before_ = offsets_;
  bound = max(bound, bound_by_own_multipliers(aim));
  own_multipliers_.record(bound >= aim.cutoff || share_kept<Real>(before_, offsets_) < 0.5);
  return bound;
}

template <class Real>
Real BoxPruner<Real>::bound_by_own_multipliers(const Aim<Real>& aim) {
  using Result = typename NewtonStep<Real>::Result;
  Result result = newton_.solve(objective_, active_, offsets_);
  if (result == Result::Found) {
    combination_ = objective_;
    if (subtract_margins()) return bound_quadratic(combination_, aim);
  } else if (result == Result::Excluded) {
    combination_.clear();
    if (subtract_margins() && bound_quadratic(combination_, {infinity, 0.0}) > Real(0.0)) {
      return infinity;
    }
  }
  return -infinity;
}

// False if all multipliers are 0.
template <class Real>
bool BoxPruner<Real>::subtract_margins() {
  bool has_changed = false;
  for (const LinearConstraint<Real>& each : active_) {
    if (each.multiplier == Real(0.0)) continue;
    combination_.subtract(*each.margin, each.multiplier);
    const Real least = (Interval<Real>::point(each.multiplier) * each.target).lo();
    combination_.add_constant({-least, max(least, Real(-runtime::largest_double))});
    has_changed = true;
  }
  return has_changed;
}

// On a smooth box the coefficients below the top ones are a few ulps wide.
template <class Real>
bool BoxPruner<Real>::is_rough(const Interval<Real>& range) const {
  double uncertainty = roughly(width(objective_.constant()));
  for (std::size_t i = 0; i < radii_.size(); ++i) {
    if (radii_[i] > 0)
      uncertainty += roughly(width(objective_.linear(i))) * min(radii_[i], 0x1p100);
  }
  // Far above rounding, and far below what a kink leaves.
  constexpr double smooth_share = 0x1p-16;
  return !(uncertainty < smooth_share * roughly(width(range)));
}

// Shares `weight` among the variables by how much of the quadratic's uncertainty, and to a lesser
// degree of its variation, each one accounts for. Unbounded terms give an infinite score.
template <class Real>
void BoxPruner<Real>::add_scores(const Quadratic<Real>& quadratic, const Batch<Real>& batch,
                                 std::size_t box, std::size_t output, double weight,
                                 std::span<double> scores) {
  // A term that is known exactly still loses some of its size to the bounds.
  constexpr double weight_of_size = 0.125;
  auto effect = [](const Interval<Real>& coefficient, double reach) {
    double size = roughly(width(coefficient)) + roughly(magnitude(coefficient)) * weight_of_size;
    return size > 0 && reach > 0 ? size * reach : 0;
  };
  std::size_t n = radii_.size();
  for (std::size_t i = 0; i < n; ++i) {
    shares_[i] =
        effect(quadratic.linear(i), radii_[i]) + effect(quadratic.square(i), radii_[i] * radii_[i]);
  }
  auto pairs = quadratic.pairs();
  for (std::size_t p = 0; p < pairs.size(); ++p) {
    auto [i, j] = pairs[p];
    double share = effect(quadratic.cross(p), radii_[i] * radii_[j]) * 0.5;
    shares_[i] += share;
    shares_[j] += share;
  }
  // In a linear enclosure the uncertainty is all in the constant, and the blames say whose it is.
  if (const ir::Layout& layout = batch.layout(); problem_.has_blames(layout)) {
    for (double& share : shares_) share *= weight_of_size * weight_of_size;
    for (std::size_t t = 1; t < layout.terms.size(); ++t) {
      shares_[layout.terms[t][0].variable] +=
          roughly(batch.coefficient(box, t, layout.outputs / 2 + output).hi);
    }
  }
  double largest = 0;
  for (double share : shares_) largest = max(largest, share);
  for (std::size_t i = 0; i < n && largest > 0; ++i) {
    scores[i] += shares_[i] < infinity ? shares_[i] / largest * weight : infinity;
  }
}

template class BoxPruner<double>;
template class BoxPruner<BigFloat>;

}  // namespace abound::solvers::optimization
