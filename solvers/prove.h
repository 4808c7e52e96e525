// Proofs and refutations of an inequality over a region.
#pragma once

#include "solvers/inequality.h"
#include "solvers/search.h"

namespace abound::solvers {

// The status is Proved, Refuted or Unknown. Proved with a possible fault means that the claim holds
// wherever its margin has a value.
template <class Real>
struct Verdict : Outcome {
  // If refuted, a point at which the margin has a value and the claim is false. If unknown, where
  // the margin was least, if it had a value anywhere.
  std::optional<Point<Real>> point;
  Surroundings<Real> box;
  // Holds the least value of the margin.
  Interval<Real> margin = Interval<Real>::whole();
  std::size_t boxes = 0;
  std::vector<KeptBox> kept;
};

// Speaks of the points at which the hypotheses hold. Ignores the tolerance. Its progress is a
// bracket of the least margin.
template <class Real>
Verdict<Real> prove(codegen::Compiler<Real>& compiler, const Inequality& claim,
                    std::span<const Inequality> hypotheses, const Region<Real>& region,
                    const Settings& settings);

}  // namespace abound::solvers
