// What constraints and claims are made of.
#pragma once

#include "ir/fault.h"

namespace abound::solvers {

// Holds where each output of `margin` has a value that is >= 0, or > 0 if strict. In an equation,
// the value's size is at most `within` instead.
struct Inequality {
  bool is_exact_equation() const { return within && within->sign() == 0; }
  // Those that the margin may have.
  ir::Signs signs() const {
    if (within) return is_exact_equation() ? ir::Signs::Zero : ir::Signs::Any;
    return strict ? ir::Signs::Positive : ir::Signs::NonNegative;
  }

  ir::Function margin;
  bool strict = false;
  std::optional<ir::Rational> within;
};

bool has_exact_equation(std::span<const Inequality> constraints);

// What `defined` rests on when nothing is known of the region.
std::optional<ir::Fault> first_fault(const ir::Function& function,
                                     std::span<const Inequality> constraints);

// Its outputs are those of `function`, then the margins of the constraints.
ir::Function with_margins(const ir::Function& function, std::span<const Inequality> constraints);

}  // namespace abound::solvers
