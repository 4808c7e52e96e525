#include "ir/fault.h"

#include <algorithm>

namespace abound::ir {
namespace {

std::string requirement_text(const Function& function, const Node& requirement) {
  const runtime::ElementaryFacts& facts = runtime::facts(requirement.function());
  if (requirement.function() == Elementary::IntegerPower) {
    // atan2 requires this too.
    if (function.nodes[requirement.a].op == Op::Hypot)
      return "the two arguments must not both be 0";
    return function.nodes[requirement.exponent()].number() == -1
               ? "the divisor must not be 0"
               : "the base of a negative power must not be 0";
  }
  if (requirement.function() == Elementary::RealPower) {
    return "the base of a non-integer power must be at least 0, and not 0 if the power is negative";
  }
  return "the argument of " + std::string(facts.name) + " must be " +
         std::string(facts.requirement);
}

}  // namespace

Fault fault_of(const Function& function, const Node& requirement) {
  return {requirement.location, requirement_text(function, requirement)};
}

std::optional<Fault> first_fault(const Function& function) {
  auto requirement = std::ranges::find(function.nodes, Op::Require, &Node::op);
  if (requirement == function.nodes.end()) return std::nullopt;
  return fault_of(function, *requirement);
}

Error no_value_anywhere(const Fault& fault) {
  return Error("the expression has no value anywhere in the region: " + fault.message,
               fault.location);
}

}  // namespace abound::ir
