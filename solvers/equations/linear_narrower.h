// Narrows a system's boxes by linear programs, as far as that earns its keep.
#pragma once

#include "solvers/optimization/graph/relaxation.h"

namespace abound::solvers::equations {

class LinearNarrower {
 public:
  explicit LinearNarrower(const optimization::Problem<double>& problem) : problem_(problem) {}

  // `work` is what the box has cost so far. False if it has no solution.
  bool narrow(Box<double> sides, double work);

 private:
  const optimization::Problem<double>& problem_;
  std::optional<optimization::Relaxation> relaxation_;
  // In interval operations. At first it has to make up for loading the library.
  double credit_ = -(1 << 20);
};

}  // namespace abound::solvers::equations
