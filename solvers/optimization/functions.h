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

// For each flat variable, whether it has a say in where the function has a value.
std::vector<bool> guarded_variables(const ir::Function& function);

}  // namespace abound::solvers::optimization
