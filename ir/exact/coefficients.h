// Taylor coefficients in exact arithmetic. They tell a coefficient that is 0, as that of x^3 in
// sin(x) - x + x^3/6, from one that is merely smaller than a rounding error.
#pragma once

#include <optional>
#include <span>

#include "ir/exact/series.h"

namespace abound::ir {

// One step of an expansion. They throw NoExactSeries where a series that varies may not be smooth.
bool has_exact_operation(Op op);
ExactSeries exact_operation(const Node& node, const ExactSeries& a, const ExactSeries& b,
                            const ExactSeries& c = {});
ExactSeries exact_function(Elementary function, const ExactSeries& a,
                           const ExactSeries& exponent = {});

// An element of a function of no variables, which has a value.
ExactNumber exact_value(const Function& constant, std::int64_t index = 0);

// The coefficient of each of `terms` in the expansion of a scalar function about `point`, where it
// must have a value. One that may be irrational is absent. The whole result is absent if the
// function may have a kink or an infinite slope at the point, or if it is too much work.
std::optional<std::vector<std::optional<Rational>>> exact_coefficients(
    const Function& function, std::span<const Rational> point, std::span<const Monomial> terms);

}  // namespace abound::ir
