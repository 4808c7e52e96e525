// Passes from one function to another.
#pragma once

#include <optional>

#include "ir/function.h"

namespace abound::ir {

// Folds constants, recognises atoms, shares common subexpressions and drops dead code.
Function simplify(const Function& function);

// The same function in scalar operations, which know which variables each element depends on.
// Nothing if it has no tensors, or if they hold more than `budget` elements. An element that mixes
// many variables, as one of a matrix product does, counts `terms` times.
std::optional<Function> scalarize(const Function& function, std::int64_t budget,
                                  std::int64_t terms = 1);

// A function of no variables: those of `function` are its given parameters, before its own.
Function at_given_point(const Function& function);

// The gradient of a scalar function, by reverse mode. Its outputs are the flat partial derivatives.
// A jump adds nothing to it.
Function gradient(const Function& function);

// rates -> f(point + rates * direction), with one rate for each variable tensor or one for all.
// Its given parameters are the point, then the direction, then those of `function`.
Function along_direction(const Function& function, bool rate_per_variable);

// A function that is 0, and has a value where this one has.
Function requirements_of(const Function& function);

// For each flat variable, whether it has a say in where the function has a value.
std::vector<bool> guarded_variables(const Function& function);

// A scalar function as a sum of parts that share no variable.
struct Part {
  Function function;
  std::vector<std::uint32_t> variables;  // The index in the whole of each of its flat variables.
};
// At least one part. A variable that the function does not use may be in none.
std::vector<Part> independent_parts(const Function& function);

}  // namespace abound::ir
