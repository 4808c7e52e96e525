// Bounds on boxes that reach to infinity.
//
// There x^4 - x^3 is inf - inf to interval arithmetic, and its quadratic enclosure is no better.
// An expansion of higher degree about the box's near end has only terms that rise outward.
#pragma once

#include "solvers/optimization/contractors/contractor.h"

namespace abound::solvers::optimization {

template <class Real>
class UnboundedBoxes final : public Contractor<Real> {
 public:
  explicit UnboundedBoxes(const Problem<Real>& problem) : problem_(problem) {}

  // Raises the bounds of those boxes that are unbounded and below the cutoff, where it can.
  void contract(Round<Real>& round) override;

 private:
  const Problem<Real>& problem_;
};

}  // namespace abound::solvers::optimization
