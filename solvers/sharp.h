// The narrowest Taylor enclosure of a function of one variable, by refinement.
#pragma once

#include "solvers/search.h"

namespace abound::solvers {

template <class Real>
struct SharpProblem {
  Interval<Real> region;
  Real center;  // Finite, and in the region.
  int degree = 2;
  runtime::Bilinear bilinear = runtime::Bilinear::Auto;
  // The last coefficient may be 1 + slack times as wide as the narrowest.
  double slack = 0.01;
};

// The batch is that of Method::Tight for Reader::Person on one box, made narrower.
// The status is Budget if the slack asked for is not proven; `stop` then says why. It is None if
// the remainder has no finite bound, as at a pole or with a kink at the center.
template <class Real>
struct SharpEnclosure : Outcome {
  Batch<Real> batch;
  // The slack that is proven, for the worst output. Infinite if none is.
  double slack = 0;
};

// `function` has one flat variable and no given parameters. At degree 0 the range is refined.
// Passes on a cancellation that comes before the tight enclosure is known.
// Faults are left for the caller to judge, as it does for the other methods.
template <class Real>
SharpEnclosure<Real> sharpen(codegen::Compiler<Real>& compiler, const ir::Function& function,
                             const SharpProblem<Real>& problem, const Settings& settings);

}  // namespace abound::solvers
