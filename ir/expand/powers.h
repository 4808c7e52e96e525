// Closed forms for y^n with a small positive integer n, which keep polynomials exact and sparse.
#pragma once

#include "ir/expand/emitter.h"

namespace abound::ir {

inline bool has_closed_form(std::int64_t n, int degree) { return 0 < n && n <= degree + 2; }

Value power_range(Value y, std::int64_t n, Emitter& emitter);

// C(n, j) * y^(n - j) for each j up to n or `degree`.
std::vector<Value> power_derivatives(std::int64_t n, Value y, int degree, Emitter& emitter);

// The coefficients of the sharp enclosure about `center` over `range`.
std::vector<Value> power_enclosure(std::int64_t n, Value center, Value range, int degree,
                                   Emitter& emitter);

}  // namespace abound::ir
