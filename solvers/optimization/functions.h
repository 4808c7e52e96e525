// The functions that a search derives from those of its query.
#pragma once

#include "ir/function.h"

namespace abound::solvers::optimization {

ir::Function negated(const ir::Function& scalar);
// One output, as a scalar function.
ir::Function output_of(const ir::Function& function, std::int64_t output);

}  // namespace abound::solvers::optimization
