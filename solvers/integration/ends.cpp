#include "solvers/integration/ends.h"

#include "solvers/integration/numbers.h"
#include "solvers/limits/landmarks.h"
#include "solvers/limits/tail.h"

namespace abound::solvers::integration {

template <class Real>
std::size_t Ends<Real>::widest_other(Sides<Real> sides, std::size_t axis) const {
  std::size_t widest = axis;
  double most = 0x1p-20;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const double share = roughly(width(sides[i]) / width(region_[i].outer()));
    if (i == axis || !(share > most)) continue;
    most = share;
    widest = i;
  }
  return widest;
}

// The first cells are often in doubt only because they are wide.
template <class Real>
void Ends<Real>::improve(Cell<Real>& cell, Sides<Real> sides) const {
  if (cell.sliver || cell.empty) return;
  const bool is_singular =
      cell.depth >= 2 && (!is_bounded(cell.value) || (sides.size() == 1 && !cell.is_defined));
  for (std::size_t axis = 0; axis < sides.size(); ++axis) {
    const Interval<Real>& side = sides[axis];
    for (const bool is_upper : {false, true}) {
      const Interval<Real> end = is_upper ? region_[axis].hi : -region_[axis].lo;
      const Real own = is_upper ? side.hi : side.neg_lo;
      const bool touches = is_finite(own)
                               ? is_singular && is_bounded(side) && own == end.lo() && own == end.hi
                               : !contains_zero(side);
      if (touches && improve(cell, sides, axis, is_upper)) return;
    }
  }
}

template <class Real>
bool Ends<Real>::improve(Cell<Real>& cell, Sides<Real> sides, std::size_t axis,
                         bool is_upper) const {
  using namespace limits;
  Interval<Real> across = Interval<Real>::point(1.0);
  for (std::size_t i = 0; i < sides.size(); ++i) {
    if (i != axis) across = across * length(sides[i]);
  }
  std::call_once(is_flattened_, [&] { flat_ = flattened(function_); });
  if (!flat_ || !is_bounded(across)) return false;

  const std::optional<Number<Real>> point = exact_end(region_[axis], is_upper);
  const Approach<Real> approach{axis, point, is_upper == point.has_value() ? -1 : 1};
  const Interval<Real> distance = approach.distance(is_upper ? sides[axis].lo() : sides[axis].hi);
  if (!is_bounded(distance) || !(distance.lo() > Real(0.0))) return false;
  // An end that merely overflowed is not infinite, so nothing is known of how far the cell counts.
  if (!point && !(is_upper ? region_[axis].is_unbounded_above : region_[axis].is_unbounded_below))
    return false;

  const bool is_alone = sides.size() == 1;
  const GermAlgebra<Real> algebra(Reach<Real>(distance),
                                  terms_for<Real>(is_alone ? cell.depth / 2 : 0));
  auto [outputs, domain] = behaviour(*flat_, algebra, approach, sides);
  Tail<Real> tail{zero<Real>()};
  if (domain == Domain::Unsure) {
    // Any part of it may be the part that has a value.
    try {
      const auto [factor, scale] = algebra.factored(outputs[0]);
      outputs[0] = algebra.normal({}, {{hull(factor, zero<Real>()), scale}});
    } catch (const Unresolved&) {
      return false;
    }
  }
  if (domain != Domain::Outside) tail = integrate_tail(algebra, outputs[0], approach, is_alone);
  if (!tail.divergence.empty() && across.lo() > Real(0.0)) {
    Obstacle place = obstacle_at<Real>(sides);
    if (point) place.box[axis] = runtime::convert<BigFloat>(point->value());
    place.divergence = tail.divergence;
    note_divergence(std::move(place));
    // Its negative part has a finite integral if its range gives it a lower bound. Then it is the
    // positive part that diverges, and any number is a lower bound. Likewise the other way round.
    const Real far = -runtime::largest_double;
    if (is_finite(cell.value.neg_lo) != is_finite(cell.value.hi))
      (is_finite(cell.value.hi) ? cell.value.hi : cell.value.neg_lo) = far;
    cell.settled = true;
    return true;
  }
  if (!is_bounded(tail.value)) {
    // In several variables, it may be the other sides that are too wide.
    if (!is_alone && !is_bounded(sides[axis]))
      cell.axis = cell.depth % 2 == 0 ? axis : widest_other(sides, axis);
    return false;
  }
  cell.value = intersect(cell.value, tail.value * across);
  cell.axis = axis;
  cell.lean = is_upper ? 2 : -2;
  cell.has_waves = tail.has_waves;
  cell.settled = width(cell.value) <= magnitude(cell.value) * epsilon<Real>() * 64.0 ||
                 distance.hi < Real(0x1p-1000) || (point && !can_halve(sides[axis]));
  return true;
}

template <class Real>
void Ends<Real>::note_divergence(Obstacle place) const {
  std::lock_guard lock(mutex_);
  if (!divergence_) divergence_ = std::move(place);
}

template <class Real>
std::optional<Obstacle> Ends<Real>::divergence() const {
  std::lock_guard lock(mutex_);
  return divergence_;
}

template class Ends<double>;
template class Ends<BigFloat>;

}  // namespace abound::solvers::integration
