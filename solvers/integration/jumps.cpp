#include "solvers/integration/jumps.h"

#include "solvers/integration/numbers.h"

namespace abound::solvers::integration {
namespace {

// In a cell with more switches in doubt than this, no single one accounts for the width.
constexpr std::size_t most_in_doubt = 4;
// Of its side. A slab that is thicker is no better than an even cut.
constexpr double thin_share = 0.125;

}  // namespace

template <class Real>
bool JumpRule<Real>::is_in_doubt(std::size_t box, std::size_t which) const {
  const ir::Node& node = switches_.nodes[which];
  const I argument = arguments_.range(box, 2 * which), value = arguments_.range(box, 2 * which + 1);
  // Without its jump, an angle spans at most half a turn.
  if (node.op == ir::Op::Atan2) return width(value) > Real(6.0);
  if (width(value) > Real(0.0)) return true;
  // A jump on a face spoils the derivatives too.
  return node.op == ir::Op::Apply && node.function() != ir::Elementary::Signum &&
         contains(argument, value.hi) && width(argument) > Real(0.0);
}

template <class Real>
bool JumpRule<Real>::find_plane(std::size_t box, std::size_t which) {
  const ir::Node& node = switches_.nodes[which];
  const I value = arguments_.range(box, 2 * which + 1);
  Real threshold = 0.0;
  plane_.value_below = value.lo();
  plane_.value_above = value.hi;
  if (node.op == ir::Op::Test) {
    plane_.value_below = meets(node.signs(), ir::Signs::Negative) ? 1.0 : 0.0;
    plane_.value_above = meets(node.signs(), ir::Signs::Positive) ? 1.0 : 0.0;
  } else if (node.op == ir::Op::Apply && node.function() != ir::Elementary::Signum) {
    // Past 2^52 the ends of the value may have been rounded.
    if (width(value) > Real(1.0) || magnitude(value) > Real(0x1p52)) return false;
    threshold = node.function() == ir::Elementary::Floor ? value.hi : value.lo();
  }

  const std::vector<ir::Monomial>& terms = arguments_.layout().terms;
  plane_.offset = I::point(-threshold);
  plane_.slopes.assign(arguments_.layout().variables, 0.0);
  for (std::size_t t = 0; t < terms.size(); ++t) {
    I rest = arguments_.coefficient(box, t, 2 * which);
    if (!is_bounded(rest)) return false;
    if (ir::degree_of(terms[t]) == 1) {
      rest = rest - I::point(plane_.slopes[terms[t][0].variable] = midpoint(rest));
    }
    for (const auto [axis, power] : terms[t]) {
      rest = rest * (power == 2 ? square(offsets(box, axis)) : offsets(box, axis));
    }
    plane_.offset = plane_.offset + rest;
  }
  return is_bounded(plane_.offset);
}

template <class Real>
auto JumpRule<Real>::slab(std::size_t box, std::size_t axis) const -> I {
  I others = plane_.offset;
  for (std::size_t i = 0; i < plane_.slopes.size(); ++i) {
    if (i != axis) others = others + times(offsets(box, i), plane_.slopes[i]);
  }
  const I side = arguments_.side(box, axis);
  const I place = I::point(arguments_.center(box, axis)) - others / I::point(plane_.slopes[axis]);
  const Real room = width(place) * 0.5 + magnitude(side) * epsilon<Real>() * 2.0;
  return intersect(place + I{room, room}, side);
}

template <class Real>
auto JumpRule<Real>::thinnest_slab(std::size_t box) -> std::optional<std::pair<std::size_t, I>> {
  std::optional<std::pair<std::size_t, I>> best;
  Real least_share = thin_share;
  for (std::size_t which = 0; which < switches_.nodes.size(); ++which) {
    if (!is_in_doubt(box, which) || !find_plane(box, which)) continue;
    for (std::size_t axis = 0; axis < plane_.slopes.size(); ++axis) {
      if (plane_.slopes[axis] == Real(0.0)) continue;
      const I place = slab(box, axis);
      const Real share = width(place) / width(arguments_.side(box, axis));
      if (!(share > Real(0.0) && share < least_share)) continue;
      least_share = share;
      best.emplace(axis, place);
    }
  }
  return best;
}

// Counted from the corner where it is least, the plane's linear part is a sum of uniform terms.
template <class Real>
auto JumpRule<Real>::split(std::size_t box, const Candidate& cell, std::size_t which) -> Split {
  Real longest = 0.0;
  auto length_along = [&](std::size_t axis) {
    return times(length(arguments_.side(box, axis)), abs(plane_.slopes[axis]));
  };
  for (std::size_t axis = 0; axis < plane_.slopes.size(); ++axis) {
    longest = max(longest, length_along(axis).hi);
  }
  sum_.clear();
  I at_corner = plane_.offset;
  for (std::size_t axis = 0; axis < plane_.slopes.size(); ++axis) {
    const Real& slope = plane_.slopes[axis];
    const I reach = length_along(axis), side = arguments_.side(box, axis);
    // The formula cancels for a short term, so that one thickens the slab instead.
    if (sum_.size() == sum_.most_terms || !(reach.lo() > longest * 0x1p-24)) {
      at_corner = at_corner + times(offsets(box, axis), slope);
      continue;
    }
    const I corner = I::point(slope > Real(0.0) ? side.lo() : side.hi);
    at_corner = at_corner + times(corner - I::point(arguments_.center(box, axis)), slope);
    sum_.add(reach);
  }
  Split result = {cell, which, 0.0, 0.0, plane_.value_below, plane_.value_above};
  if (sum_.size() == 0 || !is_bounded(at_corner)) return result;
  result.below = sum_.share_below(-at_corner.hi).lo();
  result.above = (I::point(1.0) - sum_.share_below(at_corner.neg_lo)).lo();
  return result;
}

template <class Real>
void JumpRule<Real>::improve(Mesh<Real>& mesh, std::span<const Candidate> cells,
                             const Region<Real>& region) {
  if (cells.empty()) return;
  arguments_.boxes.resize(mesh.dimensions, cells.size());
  for (std::size_t box = 0; box < cells.size(); ++box)
    arguments_.boxes.set(box, mesh.sides(cells[box].cell));
  arguments_.evaluate(switches_.arguments);
  splits_.clear();
  for (std::size_t box = 0; box < cells.size(); ++box) {
    std::size_t in_doubt = 0;
    for (std::size_t which = 0; which < switches_.nodes.size(); ++which) {
      if (!is_in_doubt(box, which) || ++in_doubt > most_in_doubt) continue;
      if (switches_.nodes[which].op == ir::Op::Atan2 || !find_plane(box, which)) continue;
      splits_.push_back(split(box, cells[box], which));
    }
    if (in_doubt > 0)
      plan_cut(box, mesh.cells[cells[box].cell], mesh.sides(cells[box].cell), region);
  }
  apply_splits(mesh);
}

// Along a slab if there is a thin one, and otherwise across the longest side. A cell stays settled
// only if rounding or an unknown constant is all that keeps its switches in doubt.
template <class Real>
void JumpRule<Real>::plan_cut(std::size_t box, Cell<Real>& cell, Sides<Real> sides,
                              const Region<Real>& region) {
  if (const auto thinnest = thinnest_slab(box)) {
    cell.axis = thinnest->first;
    cell.cuts_at_jump = true;
    cell.settled = false;
    return;
  }
  bool is_noise = true;
  for (std::size_t which = 0; which < switches_.nodes.size(); ++which) {
    if (!is_in_doubt(box, which)) continue;
    is_noise = is_noise && width(arguments_.range(box, 2 * which)) <=
                               width(arguments_.coefficient(box, 0, 2 * which)) * 4.0;
  }
  if (!is_bounded(cell.value) || (cell.settled && is_noise)) return;
  Real longest = 0.0;
  for (std::size_t axis = 0; axis < sides.size(); ++axis) {
    const Real whole = width(region[axis].outer());
    const Real share = width(sides[axis]) / (is_finite(whole) ? whole : Real(1.0));
    if (!(share > longest && can_halve(sides[axis]))) continue;
    longest = share;
    cell.axis = axis;
    cell.settled = false;
  }
}

// The mean over a cell is that of its three parts, weighted by their shares. The slab between the
// two planes has only the cell's own range.
template <class Real>
void JumpRule<Real>::apply_splits(Mesh<Real>& mesh) {
  if (splits_.empty()) return;
  const std::size_t n = mesh.dimensions;
  forced_.boxes.resize(n + 2, 2 * splits_.size());
  for (std::size_t box = 0; box < 2 * splits_.size(); ++box) {
    const Split& each = splits_[box / 2];
    const Real which = static_cast<double>(each.which);
    const Real& value = box % 2 == 0 ? each.value_below : each.value_above;
    forced_.boxes.set(box, mesh.sides(each.of.cell));
    forced_.boxes.set(box, n, I::point(which), which);
    forced_.boxes.set(box, n + 1, I::point(value), value);
  }
  forced_.evaluate(switches_.forced);
  for (std::size_t s = 0; s < splits_.size(); ++s) {
    const Split& each = splits_[s];
    Cell<Real>& cell = mesh.cells[each.of.cell];
    const I below = I::point(each.below), above = I::point(each.above);
    const I between = max(I::point(1.0) - below - above, zero<Real>());
    // Points without a value add nothing.
    auto mean_in = [&](const I& range) {
      return cell.is_defined ? range : hull(range, zero<Real>());
    };
    const I mean = below * mean_in(forced_.range(2 * s)) +
                   above * mean_in(forced_.range(2 * s + 1)) + between * mean_in(each.of.range);
    cell.value = intersect(cell.value, mean * volume(mesh.sides(each.of.cell)));
  }
}

template <class Real>
void JumpRule<Real>::cut(const Cell<Real>& cell, Sides<Real> sides, Mesh<Real>& into) {
  arguments_.boxes.resize(sides.size(), 1);
  arguments_.boxes.set(0, sides);
  arguments_.evaluate(switches_.arguments);
  const auto thinnest = thinnest_slab(0);
  if (!thinnest) return integration::cut(cell, sides, into);
  const auto& [axis, place] = *thinnest;
  const Real ends[] = {sides[axis].lo(), place.lo(), place.hi, sides[axis].hi};
  for (std::size_t i = 0; i + 1 < std::size(ends); ++i) {
    if (!(ends[i] < ends[i + 1])) continue;
    into.add({.depth = cell.depth + 1, .is_defined = cell.is_defined}, sides);
    into.all_sides[into.all_sides.size() - sides.size() + axis] = I::between(ends[i], ends[i + 1]);
  }
}

template class JumpRule<double>;
template class JumpRule<BigFloat>;

}  // namespace abound::solvers::integration
