#include "solvers/optimization/contractors/limits.h"

namespace abound::solvers::optimization {
namespace {

using ir::Signs;
using limits::Domain;

// The interval operations that one operation on germs is worth, and the share of a search for them.
constexpr double work_of_operation = 10'000, allowance = 1.0 / 16;
// What a search starts with. In one variable a limit is nearly always what a stuck box lacks.
constexpr double first_credit_alone = 4e7, first_credit = 2e6;
// The cuts after which a box is looked at: one without a bound or an end, and any other.
constexpr std::uint32_t depth_without_bound = 2, depth_of_stuck = 12;
constexpr std::size_t most_zones = 64;

// A strict claim may fail to show only because its margin is too small for a Real. Cuts cannot
// help.
template <class Real>
bool has_underflowed(const Round<Real>& round, std::size_t box) {
  const Interval<Real> margin = round.batch.range(box);
  return round.goal.is_strict && margin.lo() == Real(0.0) && margin.hi <= Real(0x1p-1000);
}

}  // namespace

template <class Real>
Limits<Real>::Limits(const Problem<Real>& problem)
    : problem_(problem), credit_(problem.variables() == 1 ? first_credit_alone : first_credit) {}

template <class Real>
bool Limits<Real>::needs_limit(Round<Real>& round, std::size_t box) const {
  const Survivor<Real>& survivor = round.survivors[box];
  const std::uint32_t depth = survivor.rank.depth;
  ConstBox<Real> sides = round.survivors.sides(box);
  const bool is_infinite =
      !std::ranges::all_of(sides, [](const auto& side) { return is_bounded(side); });
  if (has_underflowed(round, box)) return true;
  if (is_infinite || (!is_finite(survivor.rank.bound) && !round.batch.is_defined(box)))
    return depth >= depth_without_bound;
  if (!round.goal.seeks_contact && !survivor.is_rough) return false;
  // The other contractors may shrink a box to a speck at once.
  bool is_small = true;
  for (std::size_t i = 0; i < sides.size() && is_small; ++i) {
    is_small = problem_.space.share(i, sides[i]) < 1.0 / (1 << depth_of_stuck);
  }
  return is_small || depth >= depth_of_stuck;
}

template <class Real>
void Limits<Real>::contract(Round<Real>& round) {
  Survivors<Real>& survivors = round.survivors;
  credit_ += allowance * static_cast<double>(problem_.cost() * survivors.size()) /
             static_cast<double>(slowdown<Real>());
  bool has_tried = false;
  for (std::size_t s = 0; s < survivors.size(); ++s) {
    Real& least = survivors[s].rank.bound;
    ConstBox<Real> sides = survivors.sides(s);
    if (!(least < round.aim().cutoff)) continue;
    use_zones(survivors, s);
    if (credit_ < 0 || !(least < round.aim().cutoff) || !needs_limit(round, s)) continue;
    if (!flat_) {
      flat_ = problem_.flat();
      if (!flat_) credit_ = -infinity;
      if (!flat_) return;
      recogniser_.emplace(*flat_);
    }
    const double before = credit_;
    Sides stretched;
    if (has_underflowed(round, s)) sides = stretched = to_infinity(sides);
    for (const Anchor& anchor : anchors_of(sides)) {
      const Real found = bound(anchor, sides, round.goal);
      least = max(least, found);
      if (least < round.aim().cutoff && is_finite(found) && !round.goal.seeks_contact) {
        seek_witness(anchor, sides, round.best);
      }
      if (least < round.aim().cutoff) {
        ++failures_;
        continue;
      }
      clear_zone(anchor, {{sides.begin(), sides.end()}, found}, round);
      credit_ = (credit_ + before) / 2;
      break;
    }
    credit_ -= work_of_operation;
    if (least < round.aim().cutoff) round.further_work += before - credit_;
    has_tried = true;
  }
  for (std::size_t s = 0; has_tried && s < survivors.size(); ++s) use_zones(survivors, s);
}

template <class Real>
void Limits<Real>::use_zones(Survivors<Real>& survivors, std::size_t box) const {
  Real& least = survivors[box].rank.bound;
  for (const Zone& zone : zones_) {
    if (is_within<Real>(survivors.sides(box), zone.sides)) least = max(least, zone.bound);
  }
}

// The box and all that lies beyond it, where the region has no end.
template <class Real>
auto Limits<Real>::to_infinity(ConstBox<Real> sides) const -> Sides {
  Sides result(sides.begin(), sides.end());
  for (std::size_t i = 0; i < result.size(); ++i) {
    const Extent<Real>& extent = problem_.space.region[i];
    if (extent.is_unbounded_above && result[i].lo() > Real(0.0)) result[i].hi = infinity;
    if (extent.is_unbounded_below && result[i].hi < Real(0.0)) result[i].neg_lo = infinity;
  }
  return result;
}

// What lies past an end of the region is no concern of the search.
template <class Real>
auto Limits<Real>::anchors_of(ConstBox<Real> sides) -> std::vector<Anchor> {
  constexpr std::size_t most = 4;
  std::vector<Anchor> infinite, finite;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const Interval<Real>& side = sides[i];
    const Extent<Real>& extent = problem_.space.region[i];
    if (!is_bounded(side)) {
      if (!contains_zero(side))
        infinite.push_back({i, std::nullopt, {side.hi > Real(0.0) ? 1 : -1}});
    } else if (const bool is_upper = !overlaps(side, extent.lo);
               !is_upper || overlaps(side, extent.hi)) {
      if (auto end = limits::exact_end(extent, is_upper)) {
        std::vector<int> directions{is_upper ? -1 : 1};
        if (!(is_upper ? extent.lacks_hi : extent.lacks_lo))
          directions.insert(directions.begin(), 0);
        finite.push_back({i, end, std::move(directions)});
      }
    } else if (finite.size() < most) {
      const Real rim = width(side) * 0.25;
      if (auto point = recogniser_->find(side + Interval<Real>{rim, rim}))
        finite.push_back({i, point, {0, -1, 1}});
    }
  }
  infinite.insert(infinite.end(), finite.begin(), finite.end());
  if (infinite.size() > most) infinite.erase(infinite.begin() + most, infinite.end());
  return infinite;
}

template <class Real>
limits::Behaviour<Real> Limits<Real>::behave(const limits::GermAlgebra<Real>& algebra,
                                             const limits::Approach<Real>& approach,
                                             ConstBox<Real> sides) {
  credit_ -= work_of_operation * static_cast<double>(flat_->nodes.size()) *
             (approach.direction == 0 ? 0.125 : 1);
  return limits::behaviour(*flat_, algebra, approach, sides);
}

template <class Real>
Real Limits<Real>::bound(const Anchor& anchor, ConstBox<Real> sides, const Goal<Real>& goal) {
  const Interval<Real>& side = sides[anchor.variable];
  Real least = infinity;
  for (const int direction : anchor.directions) {
    const limits::Approach<Real> approach{anchor.variable, anchor.point, direction};
    const Real reach = approach.reach_over(side);
    if (!is_finite(reach)) return -infinity;
    if (reach > Real(0.0))
      least = min(least, bound(approach, Interval<Real>::point(reach), sides, goal));
    if (least == Real(-infinity)) break;
  }
  return least;
}

template <class Real>
Real Limits<Real>::bound(const limits::Approach<Real>& approach, const Interval<Real>& reach,
                         ConstBox<Real> sides, const Goal<Real>& goal) {
  const std::size_t failures = problem_.variables() == 1 ? failures_ : 0;
  const limits::GermAlgebra<Real> algebra(limits::Reach<Real>(reach),
                                          limits::terms_for<Real>(failures));
  const auto [outputs, domain] = behave(algebra, approach, sides);
  if (domain == Domain::Outside) return infinity;
  try {
    for (std::size_t k = 0; k < problem_.constraints(); ++k) {
      if (!meets(algebra.signs(outputs[1 + k]), problem_.demands[k].signs)) return infinity;
    }
    const bool is_positive = goal.is_strict && algebra.signs(outputs[0]) == Signs::Positive;
    return max(algebra.range(outputs[0]).lo(), is_positive ? goal.ceiling : Real(-infinity));
  } catch (const limits::Unresolved&) {
    return -infinity;
  }
}

// The boxes next to an anchor are as hard as its own, so the bound is carried as far as it goes.
template <class Real>
void Limits<Real>::clear_zone(const Anchor& anchor, Zone zone, Round<Real>& round) {
  constexpr int most_steps = 12;
  for (int step = 0; step < most_steps && credit_ > 0; ++step) {
    Sides wider = zone.sides;
    Interval<Real>& side = wider[anchor.variable];
    const Real rim = width(side) * 7.0;
    side = anchor.point ? side + Interval<Real>{rim, rim} : scale_down(side, Real(8.0));
    const Real found = bound(anchor, wider, round.goal);
    if (found < round.aim().cutoff) break;
    zone = {std::move(wider), found};
  }
  if (zones_.size() == most_zones) zones_.erase(zones_.begin());
  zones_.push_back(std::move(zone));
}

// So near the anchor, the function as written may cancel all its digits. Its germ does not.
template <class Real>
void Limits<Real>::seek_witness(const Anchor& anchor, ConstBox<Real> sides, Incumbent<Real>& best) {
  const SearchSpace<Real>& space = problem_.space;
  if (space.has_pinned()) return;
  const limits::Approach<Real> approach{anchor.variable, anchor.point, anchor.directions.back()};
  const Interval<Real>& side = sides[anchor.variable];
  std::vector<Real> point;
  point.reserve(sides.size());
  for (std::size_t i = 0; i < sides.size(); ++i)
    point.push_back(space.witness_near(i, midpoint(sides[i])));
  const Real step = anchor.point ? max(width(side) * 0x1p-40, magnitude(anchor.point->value()) *
                                                                  space.witness_spacing() * 4.0)
                                 : min(mignitude(side) * 0x1p40, Real(0x1p1000));
  const Real from = anchor.point ? midpoint(anchor.point->value()) : Real(0.0);
  point[anchor.variable] =
      space.witness_near(anchor.variable, from + step * Real(approach.direction));
  const Interval<Real> distance = approach.distance(point[anchor.variable]);
  if (!(distance.lo() > Real(0.0)) || !is_bounded(distance)) return;

  Sides at;
  at.reserve(point.size());
  for (const Real& x : point) at.push_back(Interval<Real>::point(x));
  const limits::GermAlgebra<Real> algebra(limits::Reach<Real>(distance),
                                          limits::terms_for<Real>(0));
  const auto [outputs, domain] = behave(algebra, approach, at);
  if (domain != Domain::Inside) return;
  try {
    for (std::size_t k = 0; k < problem_.constraints(); ++k) {
      if (!problem_.demands[k].holds(algebra.at_end(outputs[1 + k]))) return;
    }
    Interval<Real> value = algebra.at_end(outputs[0]);
    if (value.hi < best.value.hi) best.take(std::move(value), std::move(point));
  } catch (const limits::Unresolved&) {  // NOLINT(bugprone-empty-catch)
    // The point is too far from the anchor for its logarithms.
  }
}

template class Limits<double>;
template class Limits<BigFloat>;

}  // namespace abound::solvers::optimization
