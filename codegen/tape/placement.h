// The second half of building a tape: in which stage each step runs, and where its value lies.
#pragma once

#include <span>
#include <vector>

#include "codegen/tape/selection.h"

namespace abound::codegen {

struct Placement {
  std::vector<execute::Step> steps;
  std::vector<execute::Stage> stages;         // Their chunks are not set.
  std::vector<std::size_t> resident_offsets;  // One for each resident, and then their end.
  std::size_t shared = 0;                     // Vectors.
};

// Drops the nodes that no store depends on. A program of scalars becomes one stage.
Placement place(std::span<const Node> nodes, std::span<const Resident> residents,
                std::size_t lanes);

}  // namespace abound::codegen
