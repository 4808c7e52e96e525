// A function as one of its variables approaches a point or infinity. The others are any fixed
// numbers of their sides.
#pragma once

#include "solvers/limits/elementary.h"

namespace abound::solvers::limits {

// The variable is point + direction * t, or without a point direction / t. With the direction 0 it
// is the point itself.
template <class Real>
struct Approach {
  // The t at which the variable is x.
  Interval<Real> distance(const Real& x) const {
    const Interval<Real> offset =
        Interval<Real>::point(x) - (point ? point->value() : zero<Real>());
    const Interval<Real> along = direction < 0 ? -offset : offset;
    return point ? along : Interval<Real>::point(1.0) / along;
  }
  // How far t has to go to cover the part of a side that lies in this direction. Not above 0 if
  // there is no such part.
  Real reach_over(const Interval<Real>& side) const {
    if (direction == 0) return 0.125;
    return distance((direction > 0) == point.has_value() ? side.hi : side.lo()).hi;
  }

  std::size_t variable = 0;
  std::optional<Number<Real>> point;
  int direction = 1;
};

template <class Real>
struct Behaviour {
  std::vector<Germ<Real>> outputs;
  Domain domain = Domain::Inside;
};

// The function in scalar operations of scalar variables, which is what `behaviour` reads. Nothing
// if that is too large, or if it has given parameters.
std::optional<ir::Function> flattened(const ir::Function& function);

// An operation that cannot be resolved gives the whole line. The variable's own side is not read.
template <class Real>
Behaviour<Real> behaviour(const ir::Function& flat, const GermAlgebra<Real>& algebra,
                          const Approach<Real>& approach, ConstBox<Real> sides);

// Nothing unless the IR can say it.
template <class Real>
std::optional<Number<Real>> number_of(const ir::ExactNumber& exact);

// How many terms to carry. More digits need more, and so does a function that has been failing.
template <class Real>
std::size_t terms_for(std::size_t failures) {
  constexpr std::size_t most = 24;
  return std::min(std::max<std::size_t>(4, bits_of<Real>() / 24) + failures, most);
}

}  // namespace abound::solvers::limits
