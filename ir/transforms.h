// Passes from one function to another.
#pragma once

#include <optional>

#include "ir/function.h"

namespace abound::ir {

// Folds constants, recognises atoms, shares common subexpressions and drops dead code.
Function simplify(const Function& function);

// The same function in scalar operations, which know which variables each element depends on.
// Nothing if that takes more than about `budget` operations beyond one for each node.
std::optional<Function> scalarize(const Function& function, std::int64_t budget);

// A function of no variables: those of `function` are its given parameters, before its own.
Function at_given_point(const Function& function);

// The gradient of a scalar function, by reverse mode. Its outputs are the flat partial derivatives.
Function gradient(const Function& function);

// rates -> f(point + rates * direction), with one rate for each variable tensor or one for all.
// Its given parameters are the point, then the direction, then those of `function`.
Function along_direction(const Function& function, bool rate_per_variable);

// A scalar function as a sum of parts that share no variable.
struct Part {
  Function function;                     // Of scalar variables.
  std::vector<std::uint32_t> variables;  // Their flat indices in the whole, increasing.
};
// At least one part. Variables that the function does not use are in none.
std::vector<Part> independent_parts(const Function& function);

}  // namespace abound::ir
