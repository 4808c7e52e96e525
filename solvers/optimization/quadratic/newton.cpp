#include "solvers/optimization/quadratic/newton.h"

namespace abound::solvers::optimization {

// Each row is scaled to a largest entry of 1, so that violations can be compared.
template <class Real>
bool NewtonStep<Real>::linearise(std::span<const LinearConstraint<Real>> constraints) {
  std::size_t n = scaled_.size();
  norms_.resize(constraints.size());
  for (std::size_t k = 0; k < constraints.size(); ++k) {
    const Quadratic<Real>& margin = *constraints[k].margin;
    Real* row = program_.rows[k];
    Real norm = 0.0;
    for (std::size_t i = 0; i < n; ++i) {
      row[i] = midpoint(margin.linear(scaled_.variable[i])) * scaled_.unit[i];
      norm = max(norm, abs(row[i]));
    }
    if (!is_finite(norm)) return false;
    norms_[k] = norm > Real(0.0) ? norm : Real(1.0);
    for (std::size_t i = 0; i < n; ++i) row[i] = row[i] / norms_[k];
    const Interval<Real>& target = constraints[k].target;
    const Real value = midpoint(margin.constant());
    program_.limits[k] =
        Interval<Real>::between((target.lo() - value) / norms_[k], (target.hi - value) / norms_[k]);
    program_.tolerances[k] = constraints[k].tolerance / norms_[k];
  }
  return true;
}

// At a constrained minimum the Hessian need only be convex along the active constraints. Adding the
// squares of their residuals makes it convex across them too, and leaves the step as it is.
template <class Real>
bool NewtonStep<Real>::make_convex(std::span<const LinearConstraint<Real>> constraints) {
  std::size_t n = scaled_.size();
  auto factor = [&](bool may_raise) {
    diagonal_.resize(n);
    for (std::size_t i = 0; i < n; ++i) diagonal_[i] = scaled_.matrix[i][i];
    return form_.assign(scaled_, diagonal_, may_raise);
  };
  auto is_active = [](const auto& each) { return each.multiplier != Real(0.0); };
  if (std::ranges::none_of(constraints, is_active)) return factor(true);
  if (factor(false)) return true;
  Real weight = 0.0;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j <= i; ++j) weight = max(weight, abs(scaled_.matrix[i][j]) * 16.0);
  }
  for (std::size_t k = 0; k < constraints.size(); ++k) {
    if (!is_active(constraints[k])) continue;
    const Real* row = program_.rows[k];
    const Real limit =
        constraints[k].multiplier > Real(0.0) ? program_.limits[k].lo() : program_.limits[k].hi;
    for (std::size_t i = 0; i < n; ++i) {
      program_.slope[i] = program_.slope[i] - weight * row[i] * limit * 2.0;
      for (std::size_t j = 0; j < n && row[i] != Real(0.0); ++j) {
        scaled_.matrix[i][j] = scaled_.matrix[i][j] + row[i] * row[j] * weight;
      }
    }
  }
  return factor(true);
}

template <class Real>
auto NewtonStep<Real>::solve(const Quadratic<Real>& objective,
                             std::span<LinearConstraint<Real>> constraints, ConstBox<Real> offsets)
    -> Result {
  lagrangian_ = objective;
  for (const LinearConstraint<Real>& each : constraints) {
    if (each.multiplier != Real(0.0)) lagrangian_.subtract(*each.margin, each.multiplier);
  }
  // At a kink the curvature is unbounded, and the step rests on the slopes alone.
  lagrangian_.take_middles();
  if (!scaled_.assign(lagrangian_, offsets)) return Result::Failed;
  std::size_t n = scaled_.size();
  program_.reset(n, constraints.size());
  bool is_level = true;
  for (std::size_t i = 0; i < n; ++i) {
    program_.slope[i] = midpoint(objective.linear(scaled_.variable[i])) * scaled_.unit[i];
    scaled_.slope[i] = Interval<Real>::point(program_.slope[i]);
    is_level = is_level && program_.slope[i] == Real(0.0) && scaled_.matrix[i][i] == Real(0.0);
  }
  // With nothing to gain, the shortest step to the constraints is the best.
  for (std::size_t i = 0; i < n && is_level; ++i) scaled_.matrix[i][i] = 1.0;
  if (!linearise(constraints) || !make_convex(constraints)) return Result::Failed;

  bool found = program_.solve(form_, scaled_.side);
  work += (program_.work + static_cast<double>(2 * n * n * n + 40 * n * n)) *
          static_cast<double>(slowdown<Real>());
  for (std::size_t k = 0; k < constraints.size(); ++k) {
    Real multiplier = program_.multipliers[k] / norms_[k];
    constraints[k].multiplier =
        is_finite(multiplier) && (multiplier > Real(0.0) || constraints[k].is_equation())
            ? multiplier
            : Real(0.0);
  }
  if (!found) return Result::Excluded;
  step.assign(offsets.size(), 0.0);
  for (std::size_t i = 0; i < n; ++i) {
    std::size_t v = scaled_.variable[i];
    step[v] = clamp(program_.solution[i] * scaled_.unit[i], offsets[v]);
    if (!is_finite(step[v])) return Result::Failed;
  }
  return Result::Found;
}

template class NewtonStep<double>;
template class NewtonStep<BigFloat>;

}  // namespace abound::solvers::optimization
