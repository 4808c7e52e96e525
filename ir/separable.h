// A function as a product of functions of one variable each.
#pragma once

#include "ir/function.h"

namespace abound::ir {

// For a scalar function in scalar operations of scalar variables: one factor for each variable, or
// none. It has a value just where all of them have.
std::vector<Function> separable_factors(const Function& function);

}  // namespace abound::ir
