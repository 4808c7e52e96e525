// The paper's algorithm: one pass over a function that gives each value a polynomial and a range.
#pragma once

#include "ir/expand/rules.h"
#include "ir/removable/removable.h"

namespace abound::ir {

// A node that depends on the variables, as an expansion meets it. Each range is an interval, and
// holds where the node is needed.
struct Visit {
  Value value;
  Value range;
  std::array<Value, 3> ranges;  // Of its operands; no_value for those that it lacks.
  std::array<bool, 3> varies;
};

// Keeps its own description of each value beside an expansion, which sees to the premises and the
// faults. In return it may know narrower ranges.
class Follower {
 public:
  virtual ~Follower() = default;

  virtual void follow(const Visit& visit) = 0;
  virtual Value narrowed(Value value, Value known) = 0;
  // No later node reads it, and it is no result.
  virtual void forget(Value /*value*/) {}
};

struct ExpandOptions {
  int degree = 2;
  // With Reduction::Drop the polynomials hold Taylor coefficients, over the whole region.
  Reduction reduction = Reduction::Horner;
  // For Reduction::Drop: at the center alone.
  bool at_center = false;
  // A range for each node from an earlier expansion, or empty.
  std::span<const Value> known_ranges;
  const Removables* removables = nullptr;
  // For degree 0 only.
  Follower* follower = nullptr;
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
