// The region of a search, and where to cut and sample its boxes.
#pragma once

#include "solvers/search.h"

namespace abound::solvers {

// The number with the fewest binary digits in `side`, and of those the nearest to 1 or -1.
template <class Real>
Real simplest(const Interval<Real>& side);

// Boxes cover `outer`, which holds the true region. Witnesses come from `inner`, which it holds.
template <class Real>
class SearchSpace {
 public:
  // With `has_double_points`, witnesses are doubles even if the boxes' ends are not.
  SearchSpace(const Region<Real>& whole, bool has_double_points);

  std::size_t variables() const { return outer.size(); }
  // Whether no Real is sure to lie in the variable's region. Its `inner` is then a nearby point.
  bool is_pinned(std::size_t variable) const { return pinned_[variable]; }
  bool has_pinned() const { return has_pinned_; }
  bool has_double_points() const { return has_double_points_; }
  bool is_unbounded() const { return is_unbounded_; }

  // The coordinate nearest to `wish` that a witness can have.
  Real witness_near(std::size_t variable, const Real& wish) const {
    Real x = clamp(wish, inner[variable]);
    return has_double_points_ && !is_pinned(variable) ? Real(roughly(x)) : x;
  }
  // The relative gap between two such coordinates.
  Real witness_spacing() const { return has_double_points_ ? epsilon<double>() : epsilon<Real>(); }
  // The point of `side` nearest to `wish`, and a witness's coordinate if it can be.
  Real place(std::size_t variable, const Interval<Real>& side, const Real& wish) const {
    return clamp(witness_near(variable, wish), side);
  }
  // A side's share of the region, from 0 to 1. It halves with each cut, of an infinite side too.
  double share(std::size_t variable, const Interval<Real>& side) const;

  bool can_cut(const Interval<Real>& side) const;
  // A point inside a side that can be cut. Kinks and the ends of domains tend to lie at simple
  // numbers, and a cut right through them leaves smooth boxes.
  Real cut(const Interval<Real>& side, bool prefer_simple) const;

  Region<Real> region;
  std::vector<Interval<Real>> outer, inner;

 private:
  std::vector<bool> pinned_;
  bool has_pinned_ = false;
  bool is_unbounded_ = false;
  bool has_double_points_;
  // BigFloats have hardly a least or a greatest one, so cuts have to end somewhere.
  Real resolution_, farthest_cut_;
};

}  // namespace abound::solvers
