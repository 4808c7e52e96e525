// Small operations on Reals. Like all arithmetic in the solvers, they round upward.
#pragma once

#include <algorithm>
#include <span>
#include <type_traits>

#include "runtime/big_float.h"

namespace abound::solvers {

using runtime::abs;
using runtime::BigFloat;
using runtime::infinity;
using runtime::Interval;
using runtime::max;
using runtime::min;
using runtime::sqrt_up;

// One interval for each variable.
template <class Real>
using Box = std::span<Interval<Real>>;
template <class Real>
using ConstBox = std::span<const Interval<Real>>;

template <class Real>
int bits_of() {
  using runtime::WorkingPrecision;
  return std::is_same_v<Real, double> ? WorkingPrecision::of_double : WorkingPrecision::bits();
}

// How many operations on doubles one on Reals costs, roughly.
template <class Real>
std::size_t slowdown() {
  // Each operation allocates its result, and multiplies in time quadratic in its words.
  constexpr std::size_t allocation = 128;
  const std::size_t words = bits_of<Real>() / 64;
  return std::is_same_v<Real, double> ? 1 : allocation + words * words;
}

// 2^-exponent.
template <class Real>
Real power_of_half(int exponent) {
  Real result = 1.0;
  for (Real factor = 0.5; exponent > 0; exponent /= 2, factor = factor * factor) {
    if (exponent % 2 == 1) result = result * factor;
  }
  return result;
}

// The gap between 1 and the next Real, which bounds the relative error of one operation.
template <class Real>
Real epsilon() {
  if constexpr (std::is_same_v<Real, double>) {
    return 0x1p-52;
  } else {
    Real negligible = runtime::smallest_double;
    for (int bits = 1074; bits <= runtime::WorkingPrecision::bits(); bits *= 2) {
      negligible = negligible * negligible;
    }
    return (negligible + 1.0) - 1.0;
  }
}

template <class Real>
bool is_finite(const Real& x) {
  return abs(x) < Real(infinity);
}

template <class Real>
Real clamp(const Real& x, const Interval<Real>& to) {
  return min(max(x, to.lo()), to.hi);
}

template <class Real>
bool contains(const Interval<Real>& a, const Real& x) {
  return a.lo() <= x && x <= a.hi;
}

template <class Real>
bool is_within(const Interval<Real>& inner, const Interval<Real>& outer) {
  return inner.neg_lo <= outer.neg_lo && inner.hi <= outer.hi;
}

template <class Real>
bool is_within(ConstBox<Real> inner, ConstBox<Real> outer) {
  return std::ranges::equal(inner, outer,
                            [](const auto& a, const auto& b) { return is_within(a, b); });
}

template <class Real>
bool overlap(ConstBox<Real> first, ConstBox<Real> second) {
  return std::ranges::equal(first, second,
                            [](const auto& a, const auto& b) { return overlaps(a, b); });
}

// About how much of a side, or of a box's volume, a part of it has. A side that was infinite counts
// only if it no longer is.
template <class Real>
double share_kept(const Interval<Real>& side, const Interval<Real>& part) {
  const Real before = width(side), after = width(part);
  return after < before ? runtime::to_double(after / before, runtime::Rounding::Nearest) : 1;
}
template <class Real>
double share_kept(ConstBox<Real> box, ConstBox<Real> part) {
  double kept = 1;
  for (std::size_t i = 0; i < box.size(); ++i) kept *= share_kept(box[i], part[i]);
  return kept;
}

// What disjoint intervals intersect in. No arithmetic may be done on one.
template <class Real>
bool is_empty(const Interval<Real>& a) {
  return a.lo() > a.hi;
}

// An empty one that leaves any hull as it is.
template <class Real>
Interval<Real> nowhere() {
  return {Real(-infinity), Real(-infinity)};
}

template <class Real>
bool is_zero(const Interval<Real>& a) {
  return a.neg_lo == Real(0.0) && a.hi == Real(0.0);
}

template <class Real>
Interval<Real> zero() {
  return {Real(0.0), Real(0.0)};
}

// a*c for a finite c and a bounded a.
template <class Real>
Interval<Real> times(const Interval<Real>& a, const Real& c) {
  return {max(a.neg_lo * c, a.hi * -c), max(a.hi * c, a.neg_lo * -c)};
}

BigFloat largest_big_float();

// From the largest finite Real to infinity.
template <class Real>
Interval<Real> infinite_end() {
  if constexpr (std::is_same_v<Real, double>) {
    return Interval<Real>::between(runtime::largest_double, infinity);
  } else {
    return Interval<Real>::between(largest_big_float(), infinity);
  }
}

// For choices on which no bound rests.
template <class Real>
double roughly(const Real& x) {
  return runtime::to_double(x, runtime::Rounding::Nearest);
}

}  // namespace abound::solvers
