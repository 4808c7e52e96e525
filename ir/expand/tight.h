// The method `tight`: the default enclosure, improved by one that carries extra degrees.
#pragma once

#include "ir/expand/expand.h"

namespace abound::ir {

// Never has a greater mean gap over the region than `fast`, the expansion at `degree` that it
// starts from. In one variable no coefficient is wider, unless a kink interferes.
Expansion tighten(const Function& function, Expansion fast, int degree, Emitter& emitter,
                  MonomialTable& monomials);

}  // namespace abound::ir
