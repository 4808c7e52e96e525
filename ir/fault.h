// The places where a function may have no value.
#pragma once

#include <optional>

#include "ir/function.h"

namespace abound::ir {

// A requirement of the source that the region may violate.
struct Fault {
  Location location;
  std::string message;  // "the argument of log must be greater than 0"
  std::string limit;  // What is known of limits there, if anything: "it has the limit 1 at x = 0".
};

Fault fault_of(const Function& function, const Node& requirement);
// Absent if the function requires nothing, and so has a value everywhere.
std::optional<Fault> first_fault(const Function& function);

// The error for a function that has a value nowhere.
Error no_value_anywhere(const Fault& fault);

}  // namespace abound::ir
