// The paper's algorithm: one pass over a function that gives each value a polynomial and a range.
#pragma once

#include "ir/expand/rules.h"

namespace abound::ir {

struct ExpandOptions {
  int degree = 2;
  // With Reduction::Drop the polynomials hold Taylor coefficients, over the whole region.
  Reduction reduction = Reduction::Horner;
  // For Reduction::Drop: at the center alone.
  bool at_center = false;
  // A range for each node from an earlier expansion, or empty.
  std::span<const Value> known_ranges;
};

struct Expansion {
  std::vector<Enclosed> results;
  std::vector<Value> ranges;     // Of each node.
  Value regular = Emitter::yes;  // As Rules::regular describes.
  Value fault = Emitter::zero;   // As Layout::fault_slot describes.
  std::vector<Fault> faults;
  // Whether some value may be missing somewhere, even if only where it is not needed.
  bool is_partial = false;
};

Expansion expand(const Function& function, const ExpandOptions& options, Emitter& emitter,
                 MonomialTable& monomials);

}  // namespace abound::ir
