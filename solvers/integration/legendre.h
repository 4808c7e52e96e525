// Finds and proves the nodes and weights of a Gauss-Legendre rule.
#pragma once

#include "solvers/integration/gauss.h"

namespace abound::solvers::integration {

// The rule of order n for [0, 1], to about `bits` bits.
GaussRule<runtime::BigFloat> legendre_rule(int n, int bits);

}  // namespace abound::solvers::integration
