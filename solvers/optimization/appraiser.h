// What the model's enclosure says about one box: a lower bound, a smaller box, and where to cut.
#pragma once

#include "solvers/optimization/bounder.h"
#include "solvers/optimization/newton.h"
#include "solvers/optimization/survivors.h"

namespace abound::solvers::optimization {

template <class Real>
class Appraiser {
 public:
  explicit Appraiser(const Problem<Real>& problem);

  // Adds a box of `batch` to the survivors unless it is ruled out. `rank` is its parent's, and
  // `multipliers` are the incumbent's.
  void appraise(const Batch<Real>& batch, std::size_t box, const Rank<Real>& rank,
                const Aim<Real>& aim, std::span<const Real> multipliers,
                Survivors<Real>& survivors);

 private:
  bool apply_constraints(const Batch<Real>& batch, std::size_t box,
                         std::span<const Real> multipliers);
  Real bound_lagrangian(const Aim<Real>& aim);
  bool subtract_margins();
  Real bound_quadratic(const Quadratic<Real>& quadratic, const Aim<Real>& aim);
  bool is_rough(const Interval<Real>& range) const;
  void add_scores(const Quadratic<Real>& quadratic, double weight, std::span<double> scores);

  const Problem<Real>& problem_;
  Bounder<Real> bounder_;
  NewtonStep<Real> newton_;
  Quadratic<Real> objective_, combination_;
  std::vector<Quadratic<Real>> margins_;
  std::vector<LinearConstraint<Real>> active_;
  std::vector<Interval<Real>> offsets_;
  std::vector<double> radii_, shares_;
};

}  // namespace abound::solvers::optimization
