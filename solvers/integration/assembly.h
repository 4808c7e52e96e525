// Integrates the pieces of an integral, each so closely that their sum or product meets the
// tolerance.
#pragma once

#include "solvers/integrate.h"
#include "solvers/integration/pieces.h"

namespace abound::solvers::integration {

template <class Real>
using PieceIntegrator = std::function<Integral<Real>(const Piece<Real>&, const Settings&)>;

// Leaves the possible fault to the caller. Needs RoundUpward.
template <class Real>
Integral<Real> assemble(const Pieces<Real>& pieces, const PieceIntegrator<Real>& integrate,
                        const Settings& settings);

// Turns what a result says of places from a piece's variables to those of the whole.
template <class Real>
void map_places(const ir::Function& coordinates, Integral<Real>& result);

}  // namespace abound::solvers::integration
