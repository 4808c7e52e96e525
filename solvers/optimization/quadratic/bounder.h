// Lower bounds on an interval quadratic over a box, and the cuts that they allow.
#pragma once

#include "solvers/optimization/quadratic/newton.h"
#include "solvers/optimization/quadratic/parabola.h"

namespace abound::solvers::optimization {

// Each method cuts from `offsets` parts on which the quadratic is above `level`, and returns a
// lower bound on it over the rest: infinity if nothing is left. Both put a sum of parabolas, one in
// each variable, below the quadratic.
template <class Real>
class Bounder {
 public:
  // Moves the products of two variables into the slopes. Quick, and exact in one variable.
  Real by_variable(const Quadratic<Real>& quadratic, const Real& level, Box<Real> offsets);
  // Splits off a convex form and replaces it by its tangent plane at the minimum. This sees the
  // valleys that lie askew to the axes, and is exact at the center if the quadratic is convex.
  // Only the points that meet the equations among `constraints` count.
  Real by_convexity(const Quadratic<Real>& quadratic, const Real& level, Box<Real> offsets,
                    std::span<const LinearConstraint<Real>> constraints = {});
  // Cuts off parts on which the quadratic is outside `allowed`, and returns an upper bound on it
  // over the rest. Nothing if nothing is left.
  std::optional<Real> keep_within(Quadratic<Real>& quadratic, const Interval<Real>& allowed,
                                  Box<Real> offsets);

 private:
  bool is_swamped(const Real& height) const;
  Real stiffen_across(const LinearConstraint<Real>& equation, ConstBox<Real> offsets,
                      const Real& weight);
  bool split_off_convex_form();
  Real lay_tangent_plane();
  Real sum_falls(const Real& constant_fall, ConstBox<Real> sides);

  std::vector<Parabola<Real>> parabolas_;
  // How far the constant and all parabolas but one can fall together.
  std::vector<Real> falls_, other_falls_;
  ScaledQuadratic<Real> scaled_;
  std::vector<Real> diagonal_, normal_;
  ConvexForm<Real> form_;
  QuadraticProgram<Real> program_;
};

}  // namespace abound::solvers::optimization
