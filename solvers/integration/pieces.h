// Takes an improper integral apart, until each piece has its trouble at an end of one variable, and
// that end is a machine number or infinite.
#pragma once

#include "solvers/search.h"

namespace abound::solvers::integration {

template <class Real>
struct Piece {
  ir::Function integrand;
  Region<Real> region;
  // From its variables to those of the whole. Absent if they are the same.
  std::optional<ir::Function> coordinates;
};

template <class Real>
struct Pieces {
  std::vector<Piece<Real>> all;  // None if the integral is best left whole.
  bool multiply = false;         // Otherwise they add up.
  bool are_final = true;         // Otherwise each may be taken apart again.
};

// `values` is the function's evaluator of degree 0. Needs RoundUpward.
template <class Real>
Pieces<Real> take_apart(const ir::Function& function, const codegen::Evaluator<Real>& values,
                        const Region<Real>& region);

}  // namespace abound::solvers::integration
