// What constraints and claims are made of.
#pragma once

#include "ir/fault.h"

namespace abound::solvers {

// Holds where each output of `margin` has a value that is >= 0, or > 0 if strict.
struct Inequality {
  ir::Function margin;
  bool strict = false;
};

// What `defined` rests on when nothing is known of the region.
std::optional<ir::Fault> first_fault(const ir::Function& function,
                                     std::span<const Inequality> constraints);

// Its outputs are those of `function`, then the margins of the constraints.
ir::Function with_margins(const ir::Function& function, std::span<const Inequality> constraints);

}  // namespace abound::solvers
