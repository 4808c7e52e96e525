// Bounds on boxes that reach to infinity.
//
// There x^4 - x^3 is inf - inf to interval arithmetic, and its quadratic enclosure is no better.
// An expansion of higher degree about the box's near end has only terms that rise outward.
#pragma once

#include "solvers/optimization/survivors.h"

namespace abound::solvers::optimization {

// Raises the bounds of those survivors that are unbounded and below the cutoff, where it can.
template <class Real>
void bound_outskirts(const Problem<Real>& problem, Survivors<Real>& survivors, const Real& cutoff);

}  // namespace abound::solvers::optimization
