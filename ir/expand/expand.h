// The paper's algorithm: one pass over a function that gives each value a polynomial and a range.
#pragma once

#include "ir/expand/algebra.h"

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
  std::vector<Value> ranges;  // Of each node.
  // Not negative if no kink or singularity got in the way. The coefficients below the top degree
  // then hold the Taylor coefficients, and stand for those numbers at every x.
  Value regular = Emitter::zero;
  Value fault = Emitter::zero;  // As Layout::fault_slot describes.
  std::vector<Fault> faults;
};

Expansion expand(const Function& function, const ExpandOptions& options, Emitter& emitter,
                 MonomialTable& monomials);

// `then` where all of `test` is >= 0, term by term.
Polynomial choose(Value test, const Polynomial& then, const Polynomial& otherwise,
                  Emitter& emitter);

}  // namespace abound::ir
