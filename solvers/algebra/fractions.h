// The values of a flat function as quotients of polynomials. A symbol is the number of a node: a
// variable, or an operation that is no arithmetic.
#pragma once

#include "ir/builder.h"
#include "solvers/algebra/polynomial.h"

namespace abound::solvers::algebra {

// Wherever the value exists, the denominator is not 0.
struct Fraction {
  Polynomial numerator, denominator = Rational(1);
};

Fraction fraction_of(const ir::Function& flat, ir::Value value);

// `copies` has the builder's value for each node.
ir::Value to_ir(const Polynomial& p, ir::Builder& builder, std::span<const ir::Value> copies);

}  // namespace abound::solvers::algebra
