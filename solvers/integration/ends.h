// The cells at an infinite or singular end of the region. Their integral is that of a germ.
#pragma once

#include <mutex>

#include "solvers/integration/mesh.h"

namespace abound::solvers::integration {

// Safe to use from several threads. Needs RoundUpward.
template <class Real>
class Ends {
 public:
  Ends(const ir::Function& function, const Region<Real>& region)
      : function_(function), region_(region) {}

  // For a cell that has the bracket from its range. If this does better, it also says how to cut.
  void improve(Cell<Real>& cell, Sides<Real> sides) const;
  // The first cell over which the integral was proven to diverge.
  std::optional<Obstacle> divergence() const;
  void note_divergence(Obstacle place) const;

 private:
  bool improve(Cell<Real>& cell, Sides<Real> sides, std::size_t axis, bool is_upper) const;
  // Or `axis` itself, if all others are narrow.
  std::size_t widest_other(Sides<Real> sides, std::size_t axis) const;

  const ir::Function& function_;
  const Region<Real>& region_;
  mutable std::once_flag is_flattened_;
  mutable std::optional<ir::Function> flat_;
  mutable std::mutex mutex_;
  mutable std::optional<Obstacle> divergence_;
};

}  // namespace abound::solvers::integration
