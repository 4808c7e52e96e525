// Any named function of a germ, also at a pole, at an end of its domain, at a kink and at infinity.
#pragma once

#include "solvers/limits/germ.h"

namespace abound::solvers::limits {

template <class Real>
Germ<Real> apply(const GermAlgebra<Real>& algebra, Elementary function, const Germ<Real>& a);

enum class Domain : std::uint8_t { Inside, Unsure, Outside };

// Where `a` is for all t of the reach. `exponent` is for the powers.
template <class Real>
Domain domain(const GermAlgebra<Real>& algebra, Elementary function, const Germ<Real>& a,
              const Germ<Real>& exponent);

}  // namespace abound::solvers::limits
