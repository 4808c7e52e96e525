// The places where an integrand may jump: comparisons, floor and its like, and atan2.
#pragma once

#include <optional>

#include "ir/function.h"

namespace abound::solvers::integration {

struct Switches {
  // The node of each, whose value changes when its first operand, the argument, passes a threshold.
  std::vector<ir::Node> nodes;
  // Outputs 2k and 2k + 1 are the argument and the value of switch k.
  ir::Function arguments;
  // The integrand with two more variables, k and v, and with v in place of the value of switch k.
  ir::Function forced;
};

// Nothing if the function has none, or too many to follow one by one.
std::optional<Switches> find_switches(const ir::Function& function);

}  // namespace abound::solvers::integration
