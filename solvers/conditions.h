// Between conditions, which people write, and the inequalities that searches work with.
#pragma once

#include "solvers/inequality.h"

namespace abound::solvers {

// The results of `conditions` are conditions, all elements of which have to hold.

// Appends inequalities that hold at just the same points, if each A == B stands for
// |A - B| <= within.
void append_inequalities(const ir::Function& conditions, std::vector<Inequality>& inequalities,
                         const ir::Rational& within = 0);

// A - B for each A == B. Throws ir::Error if one of the conditions is something else.
ir::Function as_residuals(const ir::Function& conditions);

// Throws ir::Error if one of those that must hold is an equation, which leaves no volume.
void refuse_equations(const ir::Function& conditions);

// One inequality, and perhaps more hypotheses. "A or B" is B under the hypothesis "not A", so that
// the search is for the least value of something smooth.
Inequality as_claim(const ir::Function& conditions, std::vector<Inequality>& hypotheses);

// The function where the constraints hold, and 0 elsewhere. It needs a value only there, and each
// constraint only where those before it hold.
ir::Function restricted(const ir::Function& function, std::span<const Inequality> constraints);

// Whether algebra alone shows that a scalar claim follows from the hypotheses.
bool follows(const Inequality& claim, std::span<const Inequality> hypotheses);

}  // namespace abound::solvers
