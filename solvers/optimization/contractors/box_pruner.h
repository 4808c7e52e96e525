// What the model's enclosure says about one box: a lower bound, a smaller box, and where to cut.
#pragma once

#include "solvers/optimization/contractors/backoff.h"
#include "solvers/optimization/contractors/contractor.h"
#include "solvers/optimization/quadratic/bounder.h"
#include "solvers/optimization/quadratic/newton.h"

namespace abound::solvers::optimization {

template <class Real>
class BoxPruner final : public Contractor<Real> {
 public:
  // `terms` are those of the rounds' batches.
  BoxPruner(const Problem<Real>& problem, const Terms& terms);

  void contract(Round<Real>& round) override;

 private:
  bool prune(Round<Real>& round, std::size_t box, const Aim<Real>& aim);
  bool apply_constraints(const Batch<Real>& batch, std::size_t box,
                         std::span<const Real> multipliers);
  Real bound_lagrangian(const Aim<Real>& aim);
  Real bound_by_own_multipliers(const Aim<Real>& aim);
  bool subtract_margins();
  Real bound_quadratic(const Quadratic<Real>& quadratic, const Aim<Real>& aim);
  bool is_rough(const Interval<Real>& range) const;
  void add_scores(const Quadratic<Real>& quadratic, const Batch<Real>& batch, std::size_t box,
                  std::size_t output, double weight, std::span<double> scores);

  const Problem<Real>& problem_;
  Bounder<Real> bounder_;
  NewtonStep<Real> newton_;
  Quadratic<Real> objective_, combination_;
  std::vector<Quadratic<Real>> margins_;
  std::vector<LinearConstraint<Real>> active_;
  std::vector<Interval<Real>> offsets_, before_;
  Backoff own_multipliers_;
  std::vector<double> radii_, shares_;
};

}  // namespace abound::solvers::optimization
