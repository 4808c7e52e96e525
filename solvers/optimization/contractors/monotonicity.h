// The monotonicity test: where the objective has a slope of one sign, its minimum is on a face.
#pragma once

#include "solvers/optimization/contractors/backoff.h"
#include "solvers/optimization/contractors/contractor.h"

namespace abound::solvers::optimization {

template <class Real>
class Monotonicity final : public Contractor<Real> {
 public:
  explicit Monotonicity(const Problem<Real>& problem) : problem_(problem) {}

  // Rules out or flattens the survivors that are below the cutoff, if it has been paying lately.
  void contract(Round<Real>& round) override;

 private:
  bool test(std::size_t box, Survivor<Real>& survivor, Box<Real> sides) const;
  bool stays_feasible(std::size_t box, std::size_t term, bool downward) const;

  const Problem<Real>& problem_;
  const codegen::Evaluator<Real>* slopes_ = nullptr;
  Backoff backoff_;
  Batch<Real> batch_;
  std::vector<std::size_t> tested_;
};

}  // namespace abound::solvers::optimization
