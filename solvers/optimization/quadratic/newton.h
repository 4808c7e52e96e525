// Newton's step under constraints, as sequential quadratic programming takes it.
#pragma once

#include "solvers/optimization/quadratic/quadratic_program.h"

namespace abound::solvers::optimization {

// The constraint that `margin` is in `target`, linearised at the center.
template <class Real>
struct LinearConstraint {
  bool is_equation() const { return is_finite(target.hi); }

  const Quadratic<Real>* margin;
  Interval<Real> target;
  // An estimate going in, and the result coming out. Finite, and >= 0 except in an equation.
  Real multiplier;
  Real tolerance = 0.0;  // A smaller miss is no reason for a step.
};

template <class Real>
class NewtonStep {
 public:
  enum class Result : std::uint8_t {
    Found,
    Excluded,  // The multipliers combine the constraints into one that seems to hold nowhere.
    Failed,
  };

  explicit NewtonStep(const Terms& terms) : lagrangian_(terms) {}

  // Minimises a convex model of `objective` over `offsets`. The constraints' curvature counts by
  // their estimated multipliers.
  Result solve(const Quadratic<Real>& objective, std::span<LinearConstraint<Real>> constraints,
               ConstBox<Real> offsets);

  std::vector<Real> step;
  double work = 0;  // So far, in interval operations on doubles.

 private:
  bool linearise(std::span<const LinearConstraint<Real>> constraints);
  bool make_convex(std::span<const LinearConstraint<Real>> constraints);

  Quadratic<Real> lagrangian_;
  ScaledQuadratic<Real> scaled_;
  ConvexForm<Real> form_;
  QuadraticProgram<Real> program_;
  std::vector<Real> diagonal_, norms_;
};

// Keeps the constraints that are nearest to being violated, as many as a dense step can afford.
template <class Real>
void keep_most_pressing(std::vector<LinearConstraint<Real>>& constraints, std::size_t variables) {
  std::size_t most = 2 * variables + 16;
  if (constraints.size() <= most) return;
  std::ranges::nth_element(constraints, constraints.begin() + most, {}, [](const auto& each) {
    return each.is_equation() ? -infinity : roughly(midpoint(each.margin->constant()));
  });
  constraints.resize(most);
}

}  // namespace abound::solvers::optimization
