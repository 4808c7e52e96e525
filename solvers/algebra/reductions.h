// Turns a claim whose sides touch along a curve into others whose sides need not.
#pragma once

#include "solvers/inequality.h"

namespace abound::solvers::algebra {

// The claim holds wherever it has a value, the hypotheses hold, and all claims of one list do. Each
// of those has a value there.
std::vector<std::vector<Inequality>> reductions(const Inequality& claim,
                                                std::span<const Inequality> hypotheses);

}  // namespace abound::solvers::algebra
