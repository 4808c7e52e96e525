// Enclosures without mixed terms. They hold the coefficients of a whole tensor of variables as one
// array, so that a layer of a network is one matrix product.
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

}  // namespace abound::ir::relax
