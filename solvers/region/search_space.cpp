#include "solvers/region/search_space.h"

#include <bit>
#include <cmath>

namespace abound::solvers {
namespace {

// A side that spans more orders of magnitude than this is cut by its exponents.
constexpr double vast = 0x1p24;

// For 0 < lo <= hi.
double simplest_positive(double lo, double hi) {
  if (lo <= 1 && 1 <= hi) return 1;
  if (lo > 1) hi = min(hi, min(2 * lo, runtime::largest_double));
  if (hi < 1) lo = max(lo, hi / 2);
  // Positive doubles are ordered as their bits: clear all below the first bit in which hi differs
  // from the double before lo.
  auto before = std::bit_cast<std::uint64_t>(lo) - 1;
  auto last = std::bit_cast<std::uint64_t>(hi);
  return std::bit_cast<double>(last & ~(std::bit_floor(before ^ last) - 1));
}

}  // namespace

template <class Real>
Real simplest(const Interval<Real>& side) {
  if (contains_zero(side)) return 0.0;
  if (side.hi < Real(0.0)) return -simplest(-side);
  double lo = runtime::to_double(side.lo(), runtime::Rounding::Up);
  double hi = runtime::to_double(side.hi, runtime::Rounding::Down);
  if (lo <= hi && lo < infinity) return simplest_positive(lo, hi);
  return side.hi > side.lo() * vast ? side.lo() : midpoint(side);
}

template <class Real>
SearchSpace<Real>::SearchSpace(const Region<Real>& whole, bool has_double_points)
    : region(whole),
      has_double_points_(has_double_points && !std::is_same_v<Real, double>),
      resolution_(1.0),
      farthest_cut_(0x1p1023) {
  for (const Extent<Real>& extent : region) {
    Real first = extent.lo.hi, last = extent.hi.lo();
    if (has_double_points_) {
      first = runtime::to_double(first, runtime::Rounding::Up);
      last = runtime::to_double(last, runtime::Rounding::Down);
    }
    bool pinned = first > last || first == Real(infinity) || last == Real(-infinity);
    outer.push_back(extent.outer());
    inner.push_back(pinned ? Interval<Real>::point(midpoint(extent.outer()))
                           : Interval<Real>::between(first, last));
    pinned_.push_back(pinned);
    has_pinned_ = has_pinned_ || pinned;
    is_unbounded_ = is_unbounded_ || !is_bounded(outer.back());
    if (width(outer.back()) > Real(0.0)) resolution_ = min(resolution_, width(outer.back()));
  }
  resolution_ = resolution_ * epsilon<Real>() * runtime::smallest_double;
  if (!std::is_same_v<Real, double> && is_unbounded_ && !has_double_points_) {
    // Past every literal, and past every end that the region does have.
    farthest_cut_ = Real(1.0) / power_of_half<Real>(runtime::Rational::max_bits);
    for (const Interval<Real>& side : outer) {
      farthest_cut_ = max(farthest_cut_, mignitude(side) * mignitude(side));
    }
  }
}

template <class Real>
double SearchSpace<Real>::share(std::size_t variable, const Interval<Real>& side) const {
  Real size = width(side), whole = width(outer[variable]);
  if (whole < Real(vast)) return size > Real(0.0) ? roughly(size / whole) : 0;
  Real nearest = mignitude(side) + 1.0;
  double spread = is_finite(size) ? min(roughly(size / nearest), 1.0) : 1.0;
  return spread / (1 + std::log2(min(roughly(nearest), 0x1p1000)));
}

template <class Real>
bool SearchSpace<Real>::can_cut(const Interval<Real>& side) const {
  if (!is_bounded(side)) return mignitude(side) < farthest_cut_;
  Real middle = midpoint(side);
  return side.lo() < middle && middle < side.hi && width(side) > resolution_;
}

template <class Real>
Real SearchSpace<Real>::cut(const Interval<Real>& side, bool prefer_simple) const {
  bool straddles = side.neg_lo > Real(0.0) && side.hi > Real(0.0);
  Real nearest = max(mignitude(side), Real(1.0));
  Real farthest = magnitude(side);
  if (!is_bounded(side) || farthest > nearest * vast) {
    if (straddles) return 0.0;
    Real size = is_bounded(side) ? sqrt_up(nearest) * sqrt_up(farthest)
                                 : min(nearest * max(nearest, Real(2.0)), farthest_cut_);
    return side.hi > Real(0.0) ? size : -size;
  }
  if (prefer_simple) {
    Real rim = width(side) * 0.125;
    Interval<Real> core = {side.neg_lo - rim, side.hi - rim};
    Real at = straddles ? Real(0.0) : simplest(core);
    if (side.lo() < at && at < side.hi) return at;
  }
  return midpoint(side);
}

template double simplest(const Interval<double>&);
template BigFloat simplest(const Interval<BigFloat>&);
template class SearchSpace<double>;
template class SearchSpace<BigFloat>;

}  // namespace abound::solvers
