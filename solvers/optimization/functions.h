// The functions that a search derives from those of its query.
#pragma once

#include "ir/function.h"

namespace abound::solvers::optimization {

ir::Function negated(const ir::Function& scalar);

}  // namespace abound::solvers::optimization
