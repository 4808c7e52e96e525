// All solutions of a square system of equations.
#pragma once

#include "solvers/inequality.h"
#include "solvers/search.h"

namespace abound::solvers {

template <class Real>
struct Solution {
  // Why the box is not known to hold exactly one solution. The later, the less is known.
  enum class Doubt : std::uint8_t {
    None,
    Width,    // It does, but is wider than the tolerance.
    Edge,     // Its one zero may be just outside the region or the constraints.
    Cluster,  // It could not be narrowed down to single zeros.
    Unsearched,
  };

  bool is_unique() const { return doubt == Doubt::None; }

  std::vector<Interval<Real>> box;
  Doubt doubt = Doubt::None;
};

// The status is Ok if all are unique. With Stop::Precision and an unsearched box, there were too
// many solutions, or the work ran out.
template <class Real>
struct Solutions : Outcome {
  std::vector<Solution<Real>> all;  // Every solution is in one of them. No two overlap.
  std::size_t boxes = 0;
  std::vector<KeptBox> kept;
};

// Finds the points of the region at which the constraints hold and all outputs of `residuals` are
// 0. If there is an `earlier` answer, only its doubtful boxes are searched. The progress brackets
// the number of solutions.
template <class Real>
Solutions<Real> solve(codegen::Compiler<Real>& compiler, const ir::Function& residuals,
                      std::span<const Inequality> constraints, const Region<Real>& region,
                      const Settings& settings, std::span<const Solution<Real>> earlier = {});

}  // namespace abound::solvers
