// The last part of lowering: which terms an enclosure has, and the stores of its slots.
#pragma once

#include "ir/lower.h"
#include "ir/relax/outputs.h"

namespace abound::ir {

// Both complete the layout and the stores of the emitter's program.
void store_results(const Function& function, Expansion expansion, const LowerOptions& options,
                   Emitter& emitter, MonomialTable& monomials);
void store_results(relax::Relaxed relaxed, Reader reader, Emitter& emitter);

// Of its coefficients.
Value hull_of(const Polynomial& p, Emitter& emitter);

}  // namespace abound::ir
