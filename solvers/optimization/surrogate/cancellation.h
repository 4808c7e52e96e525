// Finds the values that are far smaller than the terms that make them, as the error of an
// approximation is. These are guesses from a few points, and no bound rests on them.
#pragma once

#include "solvers/optimization/problem.h"

namespace abound::solvers::optimization {

struct Cancellation {
  // Nodes of the flat function. Each takes in the arithmetic that follows its difference.
  std::vector<ir::Value> values;
  int bits_lost = 0;  // At most those of a Real.
};

// For a problem that has a flat form and a bounded region.
template <class Real>
Cancellation find_cancellation(const Problem<Real>& problem);

}  // namespace abound::solvers::optimization
