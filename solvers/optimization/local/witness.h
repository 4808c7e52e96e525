// From a point that nearly meets the constraints to a proof that one beside it does.
#pragma once

#include "solvers/optimization/local/krawczyk.h"
#include "solvers/optimization/local/margins.h"
#include "solvers/optimization/local/sampler.h"

namespace abound::solvers::optimization {

template <class Real>
class Witness {
 public:
  explicit Witness(const Problem<Real>& problem);

  // Offers what it finds to `best`.
  void seek(std::span<const Real> start, Incumbent<Real>& best);
  double work() const { return newton_.work; }

 private:
  bool project(double safety, bool leaves_ends, Incumbent<Real>& best);
  bool prove(Incumbent<Real>& best);
  Real scale(std::size_t variable) const;

  const Problem<Real>& problem_;
  Sampler<Real> sampler_;
  Margins<Real> margins_;
  NewtonStep<Real> newton_;
  Krawczyk<Real> krawczyk_;
  std::vector<Real> point_;
  Batch<Real> batch_;
};

}  // namespace abound::solvers::optimization
