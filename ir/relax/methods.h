// The methods whose enclosures have no mixed terms. Each follows an expansion of degree 0.
#pragma once

#include "ir/lower.h"
#include "ir/relax/outputs.h"

namespace abound::ir::relax {

// For a method that has an only degree.
Relaxed enclose(const Function& function, const Removables& removables, const LowerOptions& options,
                Emitter& emitter);

}  // namespace abound::ir::relax
