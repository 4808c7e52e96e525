// The reverse pass of the diagonal method.
#pragma once

#include "ir/relax/changes.h"
#include "ir/relax/outputs.h"

namespace abound::ir::relax {

// Of one element of a value that varies. `range` is that of the whole value.
Outputs diagonal_enclosure(const Function& function, const Changes& changes, const Inputs& inputs,
                           Value value, std::int64_t element, Value range, Emitter& emitter);

}  // namespace abound::ir::relax
