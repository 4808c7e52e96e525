// Expectations as integrals.
#pragma once

#include "solvers/jensen.h"

namespace abound::solvers::distributions {

// Narrows the brackets of `result` to the tolerance, and sets its outcome by that. Any family but
// Moments will do. Needs RoundUpward.
template <class Real>
void close_by_density(codegen::Compiler<Real>& compiler, const ir::Function& function,
                      const Distribution& distribution, const Settings& settings,
                      JensenBounds<Real>& result);

}  // namespace abound::solvers::distributions
