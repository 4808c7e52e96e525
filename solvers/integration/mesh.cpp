#include "solvers/integration/mesh.h"

#include "solvers/integration/numbers.h"

namespace abound::solvers::integration {
namespace {

using runtime::BigFloat;
using runtime::infinity;

// Between the lengths of neighbouring pieces of a geometric cut. Each wave costs some nodes,
// so a cell that has them gives up few at a time.
constexpr double usual_grading = 8, grading_of_waves = 1.75;

// Whether no Real lies past it. A limit that overflowed a double is not so far for a BigFloat.
template <class Real>
bool is_past_all(const Interval<Real>& upper_limit, bool is_unbounded) {
  return upper_limit.hi == Real(infinity) &&
         (is_unbounded || upper_limit.lo() >= infinite_end<Real>().lo());
}

// Where piece `index` of `pieces` starts, roughly.
template <class Real>
Real cut_point(const Interval<Real>& side, int lean, double grading, int index, int pieces) {
  auto growth = [&](int steps) {
    double result = 1;
    for (int step = 0; step < steps; ++step) result *= grading;
    return Real(result);
  };
  const Real lo = side.lo();
  const Real& hi = side.hi;
  const bool from_infinity = lo == Real(-infinity);
  const bool to_infinity = hi == Real(infinity);
  if (from_infinity && to_infinity) return 0.0;
  if (to_infinity) return lo + max(Real(1.0), mignitude(side)) * growth(index);
  if (from_infinity) return hi - max(Real(1.0), mignitude(side)) * growth(pieces - index);
  if ((lean == -2 || lean == 2) && width(side) < Real(infinity)) {
    return lean < 0 ? lo + width(side) / growth(pieces - index) : hi - width(side) / growth(index);
  }
  return lo + (hi / Real(pieces) - lo / Real(pieces)) * Real(index);
}

}  // namespace

template <class Real>
Mesh<Real> cover(const Region<Real>& region) {
  Mesh<Real> mesh{region.size()};
  std::vector<Interval<Real>> sides;
  for (const Extent<Real>& extent : region) {
    if (!(extent.lo.lo() < extent.hi.hi)) return mesh;
    sides.push_back(extent.outer());
  }
  // Each variable in turn gives up its slivers, which span what is left of the others.
  Mesh<Real> slivers{region.size()};
  const Cell<Real> sliver{.sliver = true};
  for (std::size_t axis = 0; axis < region.size(); ++axis) {
    const Interval<Real>&lo = region[axis].lo, &hi = region[axis].hi;
    const Real start = is_past_all(-lo, region[axis].is_unbounded_below) ? lo.lo() : lo.hi;
    const Real end = is_past_all(hi, region[axis].is_unbounded_above) ? hi.hi : hi.lo();
    if (!(start < end)) {
      slivers.add(sliver, sides);
      return slivers;
    }
    sides[axis] = Interval<Real>::between(lo.lo(), start);
    if (lo.lo() < start) slivers.add(sliver, sides);
    sides[axis] = Interval<Real>::between(end, hi.hi);
    if (end < hi.hi) slivers.add(sliver, sides);
    sides[axis] = Interval<Real>::between(start, end);
  }
  mesh.add({}, sides);
  mesh.append(slivers);
  return mesh;
}

template <class Real>
void cut(const Cell<Real>& cell, Sides<Real> sides, Mesh<Real>& into) {
  const int pieces = pieces_in(sides.size());
  const Interval<Real>& side = sides[cell.axis];
  Cell<Real> piece{.depth = cell.depth + 1, .is_defined = cell.is_defined, .sliver = cell.sliver};
  // Before the first cut it is not known whether an infinite side has waves.
  const bool may_wave = cell.has_waves || (sides.size() == 1 && !is_bounded(side) &&
                                           (cell.depth == 0 || contains_zero(side)));
  const double grading = may_wave ? grading_of_waves : usual_grading;
  Real start = side.lo();
  auto add_up_to = [&](const Real& end) {
    piece.lean = 0;
    // The limits of the region are where singularities usually are, so they count double.
    const bool strongly = cell.depth == 0;
    if (sides.size() == 1 && start == side.lo()) piece.lean = cell.lean < 0 || strongly ? -2 : -1;
    if (sides.size() == 1 && end == side.hi) piece.lean = cell.lean > 0 || strongly ? 2 : 1;
    into.add(piece, sides);
    into.all_sides[into.all_sides.size() - sides.size() + cell.axis] = {-start, end};
    start = end;
  };
  for (int index = 1; index < pieces; ++index) {
    Real point = cut_point(side, cell.lean, grading, index, pieces);
    if (start < point && point < side.hi) add_up_to(point);
  }
  if (start == side.lo() && can_halve(side)) add_up_to(midpoint(side));
  add_up_to(side.hi);
}

template <class Real>
Interval<Real> volume(Sides<Real> sides) {
  Interval<Real> result = length(sides[0]);
  for (const Interval<Real>& side : sides.subspan(1)) result = result * length(side);
  return result;
}

template <class Real>
void bound_by_range(Cell<Real>& cell, const Interval<Real>& volume, const Interval<Real>& range,
                    const Batch<Real>& batch, std::size_t box) {
  const auto zero = Interval<Real>::point(0.0);
  cell.empty = batch.is_undefined(box);
  cell.is_defined = batch.is_defined(box);
  cell.value = cell.empty ? zero : range * volume;
  // Any part of the volume, from none to all, may be the part that counts.
  if (!cell.is_defined || cell.sliver) cell.value = hull(cell.value, zero);
}

#define ABOUND_INSTANTIATE(Real)                                                          \
  template Mesh<Real> cover(const Region<Real>&);                                         \
  template void cut(const Cell<Real>&, Sides<Real>, Mesh<Real>&);                         \
  template Interval<Real> volume(Sides<Real>);                                            \
  template void bound_by_range(Cell<Real>&, const Interval<Real>&, const Interval<Real>&, \
                               const Batch<Real>&, std::size_t);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::integration
