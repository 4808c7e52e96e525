// For results of which a few digits are enough, as those that only bound an error.
#pragma once

#include "codegen/evaluator.h"

namespace abound::codegen {

// Gives a box the results of doubles, unless their rounding or their range may have spoilt them.
// The program has no given parameters, and its results do not depend on the center.
std::shared_ptr<const Evaluator<runtime::BigFloat>> make_rough_evaluator(ir::Program program);

}  // namespace abound::codegen
