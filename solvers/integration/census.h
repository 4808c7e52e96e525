// What an integration tells its caller, apart from its value.
#pragma once

#include "solvers/integrate.h"
#include "solvers/integration/mesh.h"

namespace abound::solvers::integration {

// Gathers the faults, number and pictures of the final cells.
template <class Real>
class Census {
 public:
  explicit Census(std::size_t most_kept) : most_kept_(most_kept) {}

  void count(const Cell<Real>& cell, Sides<Real> sides) {
    count_fault(cell);
    if (!cell.sliver && ++cells_ <= most_kept_) kept_.push_back(keep(cell, sides));
  }

  void count_fault(const Cell<Real>& cell) {
    if (cell.fault != 0) fault_ = cell.fault;
  }

  void conclude(const ir::Layout& layout, Integral<Real>& result) {
    if (fault_ != 0) result.doubt = layout.faults[fault_ - 1];
    result.cells = cells_;
    if (cells_ <= most_kept_) result.kept = std::move(kept_);
  }

 private:
  std::size_t most_kept_;
  std::size_t cells_ = 0;
  std::uint32_t fault_ = 0;
  std::vector<KeptBox> kept_;
};

}  // namespace abound::solvers::integration
