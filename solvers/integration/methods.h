// The two methods of integration.
#pragma once

#include "solvers/integrate.h"
#include "solvers/integration/cell_integrator.h"

namespace abound::solvers::integration {

template <class Real>
struct Attempt : Integral<Real> {
  // It gave up short of the tolerance, because derivatives leave the range of doubles where the
  // function does not.
  bool overflowed = false;
};

// Both need RoundUpward, and a result of `cover` that has cells.

// Cuts the cells with the widest brackets, round by round, until their sum meets the tolerance.
template <class Real>
Attempt<Real> integrate_adaptively(const Integrand<Real>& integrand, Mesh<Real> covering);

// Integrates the Taylor enclosure over each cell of a uniform grid.
template <class Real>
Integral<Real> integrate_on_grid(const codegen::Evaluator<Real>& evaluator, Mesh<Real> covering,
                                 std::size_t cells_per_side, const Settings& settings);

}  // namespace abound::solvers::integration
