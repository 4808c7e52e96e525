// Guesses at the exact number that a double stands for.
#pragma once

#include "ir/function.h"

namespace abound::ir {

// The fraction with the least denominator in about [lo, hi], by their continued fractions, unless
// its digits are too many for it to be what anyone wrote.
std::optional<Rational> simplest_fraction(double lo, double hi);

}  // namespace abound::ir
