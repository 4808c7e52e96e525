#include "runtime/interval.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <vector>

#include "runtime/big_float.h"
#include "runtime/rational.h"
#include "runtime/rounding.h"

namespace abound::runtime {
namespace {

using I = Interval<double>;

// Every interval with ends among the special numbers and a few random ones.
std::vector<I> sample_intervals() {
  std::vector<double> ends = {0.0, smallest_double, 1, 3, largest_double, infinity};
  std::mt19937_64 random(1);
  for (int i = 0; i < 4; ++i) {
    ends.push_back(std::ldexp(double(random() >> 11), int(random() % 900) - 500));
  }
  for (double end : std::vector(ends)) ends.push_back(-end);
  std::vector<I> intervals;
  for (double lo : ends) {
    for (double hi : ends) {
      if (lo <= hi && lo < infinity && hi > -infinity) intervals.push_back(I::between(lo, hi));
    }
  }
  return intervals;
}

// The narrowest interval around `operation` at the four corners, from MPFR. A corner where that is
// NaN counts as `indeterminate`.
template <class Operation>
I corner_hull(const I& a, const I& b, Operation operation, double indeterminate) {
  I result = {-infinity, -infinity};
  auto upward = [&](double x, double y) {
    double value = operation(BigFloat(x), BigFloat(y)).to_double(Rounding::Up);
    return std::isnan(value) ? indeterminate : value;
  };
  for (double x : {a.lo(), a.hi}) {
    for (double y : {b.lo(), b.hi}) result = hull(result, I{upward(-x, y), upward(x, y)});
  }
  return result;
}

// Checks that `operation` gives exactly `expected` on each lane type.
template <class Operation>
void expect_exactly(const I& expected, const I& a, const I& b, Operation operation) {
  using V = Interval<Lanes<2>>;
  RoundUpward upward;
  V lanes = operation(V{a.neg_lo, a.hi}, V{b.neg_lo, b.hi});
  for (I actual : {operation(a, b), I{lanes.neg_lo.v[1], lanes.hi.v[1]},
                   convert<double>(operation(convert<BigFloat>(a), convert<BigFloat>(b)))}) {
    EXPECT_TRUE(actual.neg_lo == expected.neg_lo && actual.hi == expected.hi)
        << "[" << a.lo() << ", " << a.hi << "] and [" << b.lo() << ", " << b.hi << "] give ["
        << actual.lo() << ", " << actual.hi << "]";
  }
}

TEST(Interval, ProductsAreTheNarrowestPossible) {
  std::vector<I> intervals = sample_intervals();
  for (const I& a : intervals) {
    for (const I& b : intervals) {
      I expected = corner_hull(a, b, std::multiplies{}, 0);
      expect_exactly(expected, a, b, std::multiplies{});
      if (contains_zero(b)) {
        expect_exactly(expected, a, b, [](auto x, auto z) { return times_straddling(x, z); });
      }
      if (b.lo() == 0) {
        expect_exactly(expected, a, b, [](auto x, auto z) { return times_up_to(x, z.hi); });
      }
      if (b.lo() > 0 && is_bounded(b)) {
        expect_exactly(expected, a, b, [](auto x, auto c) { return times_positive(x, c); });
      }
    }
  }
}

TEST(Interval, QuotientsAreTheNarrowestPossible) {
  std::vector<I> intervals = sample_intervals();
  for (const I& a : intervals) {
    for (const I& b : intervals) {
      I expected = magnitude(b) == 0 ? I::whole() : I{-infinity, -infinity};
      // Each side of 0 on its own, with the zero signed as the side's limit.
      for (I side : {I::between(std::min(b.lo(), -0.0), b.hi < 0 ? b.hi : -0.0),
                     I::between(b.lo() > 0 ? b.lo() : 0.0, std::max(b.hi, 0.0))}) {
        if (magnitude(side) == 0 || !overlaps(side, b)) continue;
        expected = hull(expected, corner_hull(a, side, std::divides{}, -infinity));
      }
      expect_exactly(expected, a, b, std::divides{});
    }
  }
}

TEST(Interval, SumsAndSquaresRoundOutward) {
  expect_exactly(I::between(1, 1 + 0x1p-52), I::point(1), I::point(1e-30), std::plus{});
  expect_exactly(I::between(1 - 0x1p-53, 1), I::point(1), I::point(1e-30), std::minus{});
  I largest = I::point(largest_double);
  expect_exactly(I::between(largest_double, infinity), largest, largest, std::plus{});
  for (const I& a : sample_intervals()) {
    I expected = corner_hull(abs(a), abs(a), std::multiplies{}, 0);
    expect_exactly(expected, a, a, [](auto x, auto) { return square(x); });
  }
}

TEST(Interval, MidpointsAreFiniteAndInside) {
  RoundUpward upward;
  for (const I& a : sample_intervals()) {
    double middle = midpoint(a);
    EXPECT_TRUE(std::isfinite(middle) && a.lo() <= middle && middle <= a.hi);
  }
  EXPECT_EQ(midpoint(I::between(1, 4)), 2.5);
  EXPECT_EQ(midpoint(I::between(2, infinity)), 2);
}

TEST(Rational, LiteralsAreExact) {
  EXPECT_EQ(*Rational::parse("0.1") * 10, 1);
  EXPECT_EQ(*Rational::parse("-2.5e-3"), Rational(-1) / 400);
  EXPECT_EQ(*Rational::parse("0x1.8p-3"), Rational(3) / 16);
  EXPECT_EQ(*Rational::parse("010/4"), Rational(5) / 2);
  for (const char* bad : {"", ".", "1e", "1/0", "1.2.3", "0x", "1e999999999"}) {
    EXPECT_FALSE(Rational::parse(bad)) << bad;
  }
}

TEST(Rational, RoundsOutwardOnce) {
  I tenth = Rational::parse("0.1")->to_interval<double>();
  EXPECT_EQ(tenth.hi, 0.1);
  EXPECT_EQ(tenth.lo(), std::nextafter(0.1, 0));
  I tiny = Rational::parse("1e-400")->to_interval<double>();
  EXPECT_TRUE(tiny.lo() == 0 && tiny.hi == smallest_double);
  I huge = Rational::parse("1e400")->to_interval<double>();
  EXPECT_TRUE(huge.lo() == largest_double && huge.hi == infinity);
}

TEST(Rational, PowersAreRationalOrAbsent) {
  EXPECT_EQ(*(Rational(8) / 27).power(Rational(-2) / 3), Rational(9) / 4);
  EXPECT_EQ(*Rational(-2).power(-3), Rational(-1) / 8);
  EXPECT_FALSE(Rational(2).power(Rational(1) / 2));
  EXPECT_FALSE(Rational(-8).power(Rational(1) / 3));
  EXPECT_FALSE(Rational(0).power(-1));
}

}  // namespace
}  // namespace abound::runtime
