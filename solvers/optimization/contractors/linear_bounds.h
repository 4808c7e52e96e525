// Bounds the boxes that are still open by linear programs, and has them cut where those lose most.
#pragma once

#include "solvers/optimization/contractors/backoff.h"
#include "solvers/optimization/contractors/contractor.h"
#include "solvers/optimization/graph/relaxation.h"

namespace abound::solvers::optimization {

class LinearBounds final : public Contractor<double> {
 public:
  explicit LinearBounds(const Problem<double>& problem) : relaxation_(problem) {}

  void contract(Round<double>& round) override;

 private:
  double bound(Box<double> sides, const Aim<double>& aim);

  Relaxation relaxation_;
  Backoff tightening_;
};

}  // namespace abound::solvers::optimization
