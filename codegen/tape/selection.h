// The first half of building a tape: which steps a program becomes.
#pragma once

#include <vector>

#include "codegen/engines/instruction_set.h"
#include "ir/program.h"

namespace abound::codegen {

// A step whose operands are indices of nodes, and which has no place yet.
struct Node {
  execute::Step step;
  std::uint32_t size = 1;
};

// A constant that lies in memory as a whole: a tensor, or a scalar that an array operation reads.
struct Resident {
  std::uint32_t node = 0;
  const ir::Data* data = nullptr;  // If null, the node's scalar constant.
};

template <class Real>
struct Selection {
  // Operands come first, and a Call is followed by all of its Results. Residents are Constants.
  std::vector<Node> nodes;
  std::vector<runtime::Interval<Real>> constants;
  std::vector<Resident> residents;
  std::vector<execute::ArrayTask> tasks;
  std::size_t results = 0;  // The slots that are stored, without the fault slot.
};

// Computes what depends on scalar constants alone, and picks cheaper products with those.
template <class Real>
Selection<Real> select(const ir::Program& program, const Runtime<Real>& runtime);

// Element i of `data`, as tight as Real allows.
template <class Real>
runtime::Interval<Real> element(const ir::Data& data, std::size_t i) {
  if constexpr (!std::is_same_v<Real, double>) {
    if (!data.exact.empty()) return data.exact[i].to_interval<Real>();
  }
  return runtime::Interval<Real>::between(data.lo[i], data.upper()[i]);
}

}  // namespace abound::codegen
