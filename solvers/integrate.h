// Verified integration over a box.
#pragma once

#include "solvers/search.h"

namespace abound::solvers {

// By default both the cells and their degrees adapt until the tolerance is met.
struct Quadrature {
  // A uniform grid with this many cells along each variable. Its status is ok whatever its width.
  std::optional<std::int64_t> cells;
  // For a grid, that of each cell's Taylor enclosure: 2 by default. Otherwise the highest
  // derivative that is used.
  std::optional<int> degree;
  runtime::Bilinear bilinear = runtime::Bilinear::Auto;
};

template <class Real>
struct Integral : Outcome {
  // With a possible fault, this holds the integral over the part of the region where there is a
  // value.
  Interval<Real> value = Interval<Real>::whole();
  std::size_t cells = 0;
  double lowering_seconds = 0;
  // The final cells, each with a bound on the function's mean over it. Empty if there are more
  // than Settings::boxes_to_keep.
  std::vector<KeptBox> kept;
};

// `function` is scalar. Throws ir::Error if a grid has infinite limits or too many cells.
template <class Real>
Integral<Real> integrate(codegen::Compiler<Real>& compiler, const ir::Function& function,
                         const Region<Real>& region, const Settings& settings,
                         const Quadrature& quadrature = {});

}  // namespace abound::solvers
