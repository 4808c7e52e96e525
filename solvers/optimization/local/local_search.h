// The local search, which finds the points that bound the minimum from above.
#pragma once

#include "solvers/optimization/local/witness.h"

namespace abound::solvers::optimization {

// Newton's method in a trust region. Each step tries several lengths at once, since a small batch
// costs no more than one point. Under constraints it may pass through infeasible points, and aims
// just far enough inside for rounding errors not to hide that the last one is feasible.
template <class Real>
class LocalSearch {
 public:
  LocalSearch(const Problem<Real>& problem, const Settings& settings);

  // Takes steps of the size of a box of `batch`, from `start` or else from that box's center. Ends
  // once no step promises to gain `accuracy`, and offers each point on the way to `best`.
  void run(const Batch<Real>& batch, std::size_t box, std::span<const Real> start,
           const Real& accuracy, Incumbent<Real>& best);

  // So far, in interval operations on doubles.
  double work() const { return work_ + newton_.work + (witness_ ? witness_->work() : 0); }

 private:
  void iterate(const Real& accuracy, Incumbent<Real>& best);
  void move_to(const Batch<Real>& samples, std::size_t sample);
  bool choose_step();
  bool constrained_step();
  void diagonal_step();
  bool take_step(Incumbent<Real>& best);
  template <class MarginOf>
  Real merit(const Interval<Real>& value, const MarginOf& margin_of) const;
  Real curvature_along_step(const Quadratic<Real>& quadratic) const;
  Real promised_gain() const;

  const Problem<Real>& problem_;
  const Settings& settings_;
  Sampler<Real> sampler_;
  NewtonStep<Real> newton_;
  std::optional<Witness<Real>> witness_;
  Real epsilon_ = problem_.space.witness_spacing();

  std::vector<Real> point_, step_, unit_;
  double work_ = 0;  // Of its evaluations.
  Real reach_;       // Of the trust region, in units.
  std::vector<Interval<Real>> offsets_;
  Interval<Real> value_;
  Quadratic<Real> objective_;
  Margins<Real> margins_;
  std::vector<Real> multipliers_, penalties_;
  std::vector<LinearConstraint<Real>> pressing_;
};

}  // namespace abound::solvers::optimization
