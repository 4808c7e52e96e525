// The methods whose enclosures have no mixed terms. They hold the coefficients of a whole tensor of
// variables as one array, so that a layer of a network is one matrix product.
#pragma once

#include "ir/expand/expand.h"

namespace abound::ir::relax {

// The coefficients of z_i^power for `count` variables from `first` on. That of variable first + i
// in element e of a result is at e * per_element + i * per_variable.
struct Run {
  std::int64_t first, count;
  std::uint32_t power;
  Value coefficients;
  std::int64_t per_element = 0, per_variable = 1;
};

// Some consecutive outputs.
struct Outputs {
  std::int64_t size;
  Value constant, range;
  std::vector<Run> runs;
};

struct Relaxed {
  Expansion ranges;  // With the faults.
  std::vector<Outputs> outputs;
};

Relaxed affine(const Function& function, Emitter& emitter);
// Only the range that it finds for each node.
std::vector<Value> affine_ranges(const Function& function, Emitter& emitter);

// Which side of an enclosure from `backward` is the best that it found.
enum class Leaning : std::uint8_t {
  Neither,
  // The lower side of the first result and the upper of the others: an objective, and margins.
  ForSearch,
};
// `known_ranges` is as in ExpandOptions.
Relaxed backward(const Function& function, Leaning leaning, std::span<const Value> known_ranges,
                 Emitter& emitter);

Relaxed diagonal(const Function& function, Emitter& emitter);

// The expansion of degree 0 that each of them follows.
inline Expansion follow_ranges(const Function& function, Follower& follower, Emitter& emitter,
                               std::span<const Value> known_ranges = {}) {
  MonomialTable monomials(false);
  return expand(function,
                {.degree = 0,
                 .reduction = Reduction::Drop,
                 .known_ranges = known_ranges,
                 .follower = &follower},
                emitter, monomials);
}

}  // namespace abound::ir::relax
