// The constraints at one point, as a local step sees them.
#pragma once

#include "solvers/optimization/problem.h"
#include "solvers/optimization/quadratic/newton.h"

namespace abound::solvers::optimization {

// How far a number is outside an interval.
template <class Real>
Real excess_over(const Interval<Real>& allowed, const Interval<Real>& x) {
  return max(max(x.neg_lo - allowed.neg_lo, x.hi - allowed.hi), Real(0.0));
}

template <class Real>
class Margins {
 public:
  explicit Margins(const Problem<Real>& problem)
      : problem_(problem),
        models_(problem.constraints(), Quadratic<Real>(problem.point_terms)),
        noises_(problem.constraints()) {}

  std::size_t size() const { return models_.size(); }
  const Quadratic<Real>& operator[](std::size_t k) const { return models_[k]; }
  std::size_t index_of(const LinearConstraint<Real>& each) const {
    return each.margin - models_.data();
  }

  void load(const Batch<Real>& samples, std::size_t sample) {
    const Real spacing = problem_.space.witness_spacing();
    are_met_ = true;
    for (std::size_t k = 0; k < size(); ++k) {
      models_[k].load(samples, sample, 1 + k);
      const Interval<Real> margin = samples.range(sample, 1 + k);
      Real sensitivity = 0.0;
      for (std::size_t i = 0; i < problem_.variables(); ++i) {
        sensitivity = sensitivity + abs(midpoint(models_[k].linear(i)) * samples.center(sample, i));
      }
      noises_[k] = min((width(margin) + (sensitivity + spacing) * spacing) * 2.0, Real(0x1p1000));
      const Demand<Real>& demand = problem_.demands[k];
      are_met_ = are_met_ &&
                 (demand.is_exact() ? mignitude(margin) <= noises_[k] * 4.0 : demand.holds(margin));
    }
  }
  // An exact equation counts as met if rounding may be all that it lacks.
  bool are_met() const { return are_met_; }

  // Aims inside by so many times what rounding may hide.
  LinearConstraint<Real> constraint(std::size_t k, double safety = 1) const {
    const Demand<Real>& demand = problem_.demands[k];
    return {&models_[k], demand.target(noises_[k] * safety), 0.0,
            demand.is_exact() ? noises_[k] : Real(0.0)};
  }
  // How far another value of the margin is from that aim.
  Real violation(std::size_t k, const Interval<Real>& margin) const {
    const LinearConstraint<Real> aim = constraint(k);
    return max(excess_over(aim.target, margin) - aim.tolerance, Real(0.0));
  }

 private:
  const Problem<Real>& problem_;
  std::vector<Quadratic<Real>> models_;
  std::vector<Real> noises_;
  bool are_met_ = true;
};

}  // namespace abound::solvers::optimization
