// Whether a polynomial with interval coefficients is least at the origin.
#pragma once

#include "ir/monomial.h"
#include "solvers/numbers.h"

namespace abound::solvers::optimization {

enum class Lowest : std::uint8_t {
  AtOrigin,      // Proven: the terms after the constant one add up to at least 0.
  TooFlat,       // The terms that decide are of the top degree, so a higher one may tell.
  Undetermined,  // A smaller box may tell.
};

// `terms` are in order, the constant first, and of at most `degree`. Each offset contains 0.
template <class Real>
Lowest test_origin(std::span<const ir::Monomial> terms, int degree,
                   std::span<const Interval<Real>> coefficients, ConstBox<Real> offsets);

// The same, but AtOrigin means that they add up to more than 0 wherever none of `variables` is 0.
template <class Real>
Lowest test_origin_strictly(std::span<const ir::Monomial> terms, int degree,
                            std::span<const Interval<Real>> coefficients, ConstBox<Real> offsets,
                            std::span<const std::uint32_t> variables);

// The range of a monomial.
template <class Real>
Interval<Real> range_of(const ir::Monomial& monomial, ConstBox<Real> box);

}  // namespace abound::solvers::optimization
