// What an integration tells its caller of its final cells.
#pragma once

#include "solvers/integrate.h"
#include "solvers/integration/mesh.h"

namespace abound::solvers::integration {

template <class Real>
class CellSummary {
 public:
  explicit CellSummary(std::size_t most_kept) : most_kept_(most_kept) {}

  void count(const Cell<Real>& cell, Sides<Real> sides) {
    if (!cell.is_defined) note_possible_fault();
    if (!cell.sliver && ++cells_ <= most_kept_)
      kept_.push_back(kept_box<Real>(sides, cell.value / volume(sides)));
  }
  void note_possible_fault() { is_defined_ = false; }

  // Which fault it is is left to the domain proof.
  void conclude(const ir::Layout& layout, Integral<Real>& result) {
    if (!is_defined_ && !layout.faults.empty()) result.possible_fault = layout.faults.back();
    result.cells = cells_;
    if (cells_ <= most_kept_) result.kept = std::move(kept_);
  }

 private:
  std::size_t most_kept_;
  std::size_t cells_ = 0;
  bool is_defined_ = true;
  std::vector<KeptBox> kept_;
};

}  // namespace abound::solvers::integration
