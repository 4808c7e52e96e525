// The functions that a search derives from those of its query.
#pragma once

#include <span>

#include "solvers/claim.h"

namespace abound::solvers::optimization {

ir::Function negated(const ir::Function& scalar);
// Its outputs are the objective, then the margins of the constraints.
ir::Function bundled(const ir::Function& objective, std::span<const Inequality> constraints);
// One output, as a scalar function.
ir::Function output_of(const ir::Function& function, std::int64_t output);

}  // namespace abound::solvers::optimization
