// How narrow the enclosures of the elementary functions are, and what they do at the edges.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>

#include "runtime/enclosure/series.h"
#include "test/unit/runtime/function_fixture.h"

namespace abound::runtime::testing {
namespace {

using enum Elementary;

class FunctionWidth : public EachLaneType {};
ABOUND_FOR_EACH_LANE_TYPE(FunctionWidth);

double nearest(const BigFloat& x) { return x.to_double(Rounding::Nearest); }

// An end must be within a relative 1e-12 of the one expected, or equal if that is infinite.
::testing::AssertionResult is_about(const Interval<BigFloat>& a, double lo, double hi) {
  auto close = [](double x, double y) {
    return x == y || (std::isfinite(y) && std::abs(x - y) <= 1e-12 * std::abs(y) + 1e-300);
  };
  if (close(nearest(a.lo()), lo) && close(nearest(a.hi), hi)) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << show(a) << " is not about [" << lo << ", " << hi << "]";
}

bool is_exactly(const Interval<BigFloat>& a, double lo, double hi) {
  return a.lo() == lo && a.hi == hi;
}

// The hull of r over a grid, with the center's k nodes a hair apart.
Interval<BigFloat> sampled_remainder(const Subject& f, double center, const Range& range, int k,
                                     int steps) {
  WorkingPrecision precision(200 + 80 * k);
  std::vector<BigFloat> nodes;
  for (int i = 1; i <= k; ++i) nodes.push_back(BigFloat(center) + 0x1p-70 * i);
  nodes.emplace_back();
  Interval<BigFloat> all = {-infinity, -infinity};
  for (int i = 0; i <= steps; ++i) {
    nodes.back() = range.lo() + width(range) * i / steps;
    all = hull(all, Interval<BigFloat>::point(f.differences(nodes).back()));
  }
  return all;
}

TEST_P(FunctionWidth, IsSharpWhereTheLastDerivativeIsMonotone) {
  for (const Subject& f : subjects()) {
    for (Range range : {from_to(0.3, 0.3 + 1e-9), from_to(0.7, 0.701), from_to(0.4, 0.45),
                        from_to(0.25, 0.9), from_to(4, 7)}) {
      if (outside(f, range).hi > 0.0) continue;
      for (int k : {1, 2, 3, 8, 16}) {
        if (contains_zero(derivatives(f, range, k + 1)[k + 1])) continue;
        double center = range.lo() + width(range) * (k == 3 ? 0 : 0.375);
        Interval<BigFloat> sharp = sampled_remainder(f, center, range, k, 1);
        Interval<BigFloat> top = enclose(f, point(center), range, k)[k];
        EXPECT_LE(nearest(width(top)), nearest(width(sharp) * 1.03 + magnitude(sharp) * 1e-11))
            << f.name() << " on " << range.lo() << ", " << range.hi << ", degree " << k;
      }
    }
  }
}

TEST_P(FunctionWidth, IsSharpPastOneTurningPoint) {
  struct Case {
    Subject f;
    Range range;
    double center;
    int k;
  };
  for (const Case& c : std::initializer_list<Case>{{{Sin}, from_to(-1, 2), 0.5, 2},
                                                   {{Sin}, from_to(0, 1), 0.5, 1},
                                                   {{Atan}, from_to(-0.25, 2), 1, 1},
                                                   {{Sinh}, from_to(-0.5, 3), 2, 3},
                                                   {{Softplus}, from_to(-4, 4), 1, 2},
                                                   {{Softplus}, from_to(-1, 7), 3, 2},
                                                   {{Cosh}, from_to(-2, 2), -0.5, 2},
                                                   {{Cos}, from_to(-2, 2), 1, 2},
                                                   {{Gelu}, from_to(-1, 1), 0.25, 2},
                                                   {{Asinh}, from_to(-0.25, 2), 1, 1},
                                                   {{Atanh}, from_to(-0.125, 0.75), 0.5, 3},
                                                   {{Erfc}, from_to(-0.25, 2), 1, 1},
                                                   {{Gamma}, from_to(1, 5), 3.5, 2},
                                                   {{Gamma}, from_to(-0.625, -0.125), -0.25, 4},
                                                   {{Lgamma}, from_to(-2.625, -2.125), -2.25, 2},
                                                   {{Swish}, from_to(-2, 2), 0, 2},
                                                   {{IntegerPower, 4}, from_to(-2, 2), 1, 2}}) {
    Interval<BigFloat> sharp = sampled_remainder(c.f, c.center, c.range, c.k, 16);
    EXPECT_TRUE(is_about(enclose(c.f, point(c.center), c.range, c.k)[c.k], nearest(sharp.lo()),
                         nearest(sharp.hi)))
        << c.f.name();
  }
}

TEST_P(FunctionWidth, StaysSensibleAtHighDegree) {
  for (Elementary function : {Exp, Log, Sin, Atan, Tanh, Erf, Softplus, Gelu, Asin, Asinh, Atanh,
                              Erfc, Log2, Gamma, Lgamma}) {
    for (int k : {24, 40}) {
      Range range = from_to(0.4, 0.6);
      Interval<BigFloat> top = enclose({function}, point(0.5), range, k)[k];
      Interval<BigFloat> sharp = sampled_remainder({function}, 0.5, range, k, 2);
      EXPECT_LE(nearest(width(top)), 1.5 * nearest(width(sharp))) << facts(function).name << k;
    }
  }
}

TEST_P(FunctionWidth, OfAWideCenterComesFromItsEnds) {
  Results c = enclose({Exp}, from_to(0, 1), from_to(-1, 2), 1);
  EXPECT_TRUE(is_about(c[0], 1, M_E));
  EXPECT_TRUE(is_about(c[1], 1 - 1 / M_E, M_E * M_E - M_E));
  EXPECT_TRUE(is_exactly(c[3], 0, 0));
}

TEST_P(FunctionWidth, OfAnUnboundedRegionIsSharp) {
  double log2 = std::log(2.0);
  EXPECT_TRUE(is_about(enclose({Softplus}, point(0), Range::whole(), 2)[2], 0, 0.125));
  EXPECT_TRUE(is_about(enclose({Softplus}, point(2), Range::whole(), 2)[2], 0, std::tanh(1.0) / 8));
  EXPECT_TRUE(is_about(enclose({Log}, point(2), from_to(1, infinity), 2)[2], 0.5 - log2, 0));
  EXPECT_TRUE(is_about(enclose({Exp}, point(0), from_to(-infinity, 1), 2)[2], 0, M_E - 2));
  EXPECT_TRUE(is_about(enclose({Sin}, point(0), Range::whole(), 2)[2], -0.5, 0.5));
  EXPECT_TRUE(is_about(enclose({Sqrt}, point(1), from_to(0, infinity), 2)[2], -0.5, 0));
  for (Elementary function : {Atan, Tanh, Erf, Sigmoid, Softplus, Swish, Gelu, Asinh, Erfc}) {
    EXPECT_LT(magnitude(enclose({function}, point(1), Range::whole(), 5)[5]), 0.3);
    EXPECT_LT(magnitude(derivatives({function}, from_to(-1e300, 1e300), 6)[6]), 0.3);
  }
}

TEST_P(FunctionWidth, AtAnInfiniteSlope) {
  Results c = enclose({Sqrt}, point(1), from_to(-1, 4), 2);
  EXPECT_TRUE(is_about(c[2], -0.5, -1.0 / 18));
  EXPECT_TRUE(is_exactly(c[4], 0, 0));
  EXPECT_TRUE(is_about(enclose({Asin}, point(0), from_to(-1, 1), 3)[3], 1.0 / 6, M_PI / 2 - 1));
  EXPECT_TRUE(is_about(enclose({Cbrt}, point(1), from_to(0, 8), 1)[1], 1.0 / 7, 1));

  for (double center : {0.0, 1e-12}) {
    c = enclose({Sqrt}, point(center), from_to(0, 4), 2);
    EXPECT_TRUE(is_exactly(c[0], 0, 2) && is_exactly(c[1], 0, 0) && is_exactly(c[2], 0, 0));
    EXPECT_TRUE(is_exactly(c[4], -1, -1));
  }
  c = enclose({RealPower, 1.5}, point(0), from_to(0, 4), 2);
  EXPECT_TRUE(is_exactly(c[0], 0, 0) && is_about(c[1], 0, 2) && is_exactly(c[2], 0, 0));

  EXPECT_TRUE(is_about(derivatives({Sqrt}, from_to(0, 4), 1)[1], 0.25, infinity));
  EXPECT_TRUE(is_about(derivatives({RealPower, 2.5}, from_to(0, 4), 2)[2], 0, 3.75));
  EXPECT_TRUE(is_about(derivatives({Cbrt}, from_to(-1, 8), 1)[1], 1.0 / 12, infinity));
}

TEST_P(FunctionWidth, AtAKink) {
  Results c = enclose({Abs}, point(-2), from_to(-3, 0), 3);
  EXPECT_TRUE(is_exactly(c[0], 2, 2) && is_exactly(c[1], -1, -1) && is_exactly(c[3], 0, 0));
  c = enclose({Relu}, point(0.01), from_to(-0.99, 1), 2);
  EXPECT_TRUE(is_exactly(c[1], 1, 1) && is_about(c[2], 0, 25) && is_exactly(c[4], 0, 0));
  EXPECT_TRUE(is_about(enclose({Abs}, point(1), from_to(-1, 2), 3)[3], -8.0 / 27, 0));
  c = enclose({Abs}, point(0), from_to(-1, 1), 2);
  EXPECT_TRUE(is_exactly(c[1], -1, 1) && is_exactly(c[2], 0, 0) && is_exactly(c[4], -1, -1));

  Results d = derivatives({Relu}, point(0), 2);
  EXPECT_TRUE(is_exactly(d[1], 0, 1) && is_exactly(d[2], -infinity, infinity));
}

TEST_P(FunctionWidth, AtAPole) {
  for (int k : {2, 13, 14, 33}) {
    EXPECT_EQ(enclose({IntegerPower, -2}, point(-7), from_to(-24, 0), k)[k].hi, infinity);
  }
  EXPECT_TRUE(is_about(image({IntegerPower, -1}, from_to(-2, 0)), -infinity, -0.5));
  EXPECT_TRUE(is_about(image({IntegerPower, -3}, from_to(0, 2)), 0.125, infinity));
  EXPECT_TRUE(is_about(image({IntegerPower, -2}, from_to(-1, 2)), 0.25, infinity));
  EXPECT_TRUE(is_exactly(outside({IntegerPower, -1}, point(0)), 1, 1));
  EXPECT_TRUE(is_exactly(outside({Tan}, from_to(1, 2)), 0, 1));
  EXPECT_TRUE(is_exactly(outside({Tan}, from_to(-M_PI / 2, M_PI / 2)), 0, 0));
  EXPECT_TRUE(is_exactly(derivatives({Tan}, from_to(1, 2), 1)[1], -infinity, infinity));
  EXPECT_TRUE(is_exactly(enclose({Tan}, point(1.25), from_to(1, 2), 1)[3], -1, -1));
}

TEST_P(FunctionWidth, AtAJump) {
  for (const Subject& f : {Subject{Floor}, Subject{Ceil}, Subject{Signum}}) {
    EXPECT_TRUE(facts(f.function).has_jumps);
    EXPECT_TRUE(is_exactly(derivatives(f, from_to(0.25, 0.5), 2)[2], 0, 0));
    for (Range range : {point(0), from_to(0, 0.5), from_to(-0.5, 0), Range::whole()}) {
      EXPECT_TRUE(is_exactly(derivatives(f, range, 1)[1], -infinity, infinity)) << show(range);
    }
    EXPECT_TRUE(is_exactly(enclose(f, point(0.5), from_to(0.25, 0.75), 2)[4], 0, 0));
    EXPECT_TRUE(is_exactly(enclose(f, point(-0.5), from_to(0.25, 0.75), 2)[4], -1, -1));
    EXPECT_TRUE(is_exactly(enclose(f, point(0.5), from_to(-0.25, 0.75), 2)[4], -1, -1));
  }
  EXPECT_FALSE(facts(Abs).has_jumps);
  Results c = enclose({Floor}, point(0), from_to(-1.25, 2), 1);
  EXPECT_TRUE(is_exactly(c[0], -2, 2) && is_exactly(c[1], 0, 0) && is_exactly(c[2], -2, 2));
  EXPECT_TRUE(is_exactly(image({Ceil}, from_to(-1e-320, 1e-320)), 0, 1));
  EXPECT_TRUE(is_exactly(image({Floor}, from_to(0.5 - 0x1p52, 0x1p52 - 0.5)), -0x1p52, 0x1p52 - 1));
  EXPECT_TRUE(is_exactly(image({Ceil}, from_to(0x1p52 + 1, infinity)), 0x1p52 + 1, infinity));
  EXPECT_TRUE(is_exactly(image({Signum}, from_to(0, infinity)), 0, 1));
}

TEST_P(FunctionWidth, OfGammaReachesItsTroughs) {
  constexpr double least = 0.88560319441088870;
  constexpr double second_left = 2.3024072583396801;
  EXPECT_TRUE(is_about(image({Gamma}, from_to(0.5, 4)), least, 6));
  EXPECT_TRUE(is_about(image({Gamma}, from_to(0, infinity)), least, infinity));
  EXPECT_TRUE(is_about(image({Gamma}, from_to(0, 1)), 1, infinity));
  EXPECT_TRUE(is_about(image({Gamma}, from_to(-1, 0)), -infinity, -3.5446436111550051));
  EXPECT_TRUE(is_about(image({Gamma}, from_to(-2, -1.25)), second_left, infinity));
  EXPECT_TRUE(is_about(image({Lgamma}, from_to(-2.01, 1)), 0, infinity));
  EXPECT_TRUE(is_about(image({Lgamma}, from_to(-2.01, -0.5)), std::log(second_left), infinity));
  EXPECT_TRUE(is_about(image({Lgamma}, from_to(-1.5, infinity)), std::log(least), infinity));
  EXPECT_TRUE(is_exactly(image({Lgamma}, from_to(-infinity, 1)), -infinity, infinity));
  EXPECT_TRUE(is_exactly(image({Gamma}, from_to(-0.5, 0.5)), -infinity, infinity));
}

TEST_P(FunctionWidth, OfGammaIsNearlySharpAroundATurningPoint) {
  for (Range range : {from_to(0.5, 4.5), from_to(-1.875, -1.125), from_to(-4.75, -4.25)}) {
    for (int k : {2, 6, 12}) {
      Interval<BigFloat> sharp = sampled_remainder({Gamma}, midpoint(range), range, k, 16);
      Interval<BigFloat> top = enclose({Gamma}, point(midpoint(range)), range, k)[k];
      EXPECT_LE(nearest(width(top)), 1.5 * nearest(width(sharp))) << show(range) << k << show(top);
    }
  }
}

TEST_P(FunctionWidth, OfADomainLeavesOutOnlyItsPoles) {
  for (Elementary function : {Gamma, Lgamma}) {
    EXPECT_TRUE(is_exactly(outside({function}, from_to(1e-320, infinity)), 0, 0));
    EXPECT_TRUE(is_exactly(outside({function}, from_to(-2.999, -2.001)), 0, 0));
    EXPECT_TRUE(is_exactly(outside({function}, from_to(-3, -2.5)), 0, 1));
    EXPECT_TRUE(is_exactly(outside({function}, point(-1e300)), 1, 1));
    EXPECT_EQ(facts(function).sufficient_sign, Sign::Positive);
  }
  EXPECT_TRUE(is_exactly(outside({Atanh}, from_to(0, 1)), 0, 1));
  EXPECT_TRUE(is_exactly(outside({Atanh}, from_to(1, 2)), 1, 1));
  EXPECT_TRUE(is_exactly(outside({Acosh}, from_to(1, infinity)), 0, 0));
}

TEST_P(FunctionWidth, OfDerivativesIsSmallWhereAFormulaWouldCancel) {
  for (auto [function, x] :
       std::initializer_list<std::pair<Elementary, double>>{{Erfc, 20},
                                                            {Asinh, 1e-30},
                                                            {Asinh, 1e50},
                                                            {Acosh, 1 + 1e-15},
                                                            {Atanh, 1e-30},
                                                            {Lgamma, 1 + 1e-15},
                                                            {Lgamma, 2 - 1e-15},
                                                            {Lgamma, 1e50},
                                                            {Lgamma, -1000.25},
                                                            {Gamma, 1e-30},
                                                            {Gamma, 150.5},
                                                            {Gamma, -3 + 1e-15}}) {
    for (const Interval<BigFloat>& d : derivatives({function}, point(x), 4)) {
      EXPECT_LE(nearest(width(d) / mignitude(d)), 3e-14) << facts(function).name << " at " << x;
    }
  }
  EXPECT_TRUE(is_about(derivatives({Asinh}, point(1e300), 1)[1], 1e-300, 1e-300));
}

TEST_P(FunctionWidth, OfAnExactValueIsZero) {
  for (Elementary function :
       {Expm1, Log1p, Sqrt, Cbrt, Sin, Tan, Asin, Atan, Sinh, Tanh, Erf, Swish, Gelu}) {
    EXPECT_TRUE(is_exactly(image({function}, point(0)), 0, 0)) << facts(function).name;
  }
  for (Elementary function : {Exp, Cos, Cosh})
    EXPECT_TRUE(is_exactly(image({function}, point(0)), 1, 1));
  EXPECT_TRUE(is_exactly(image({Acos}, point(1)), 0, 0));
  EXPECT_TRUE(is_exactly(image({Sigmoid}, point(0)), 0.5, 0.5));
  EXPECT_TRUE(is_exactly(image({IntegerPower, 5}, from_to(-3, 2)), -243, 32));
  EXPECT_TRUE(is_exactly(image({RealPower, 0.3}, from_to(0, 1)), 0, 1));
  Results c = enclose({IntegerPower, 4}, point(0), from_to(-1, 2), 2);
  EXPECT_TRUE(is_exactly(c[1], 0, 0) && is_exactly(c[2], 0, 4));
}

TEST_P(FunctionWidth, OfAPowerWithAWideExponent) {
  auto power = [](Entry entry, const Range& x, const Range& p) {
    return call(RealPower, p, entry, 0, x, x)[0];
  };
  EXPECT_TRUE(is_about(power(Entry::Image, from_to(0.5, 4), from_to(-1, 2)), 0.25, 16));
  EXPECT_TRUE(is_exactly(power(Entry::Image, point(0), from_to(0, 2)), 0, 1));
  EXPECT_TRUE(is_exactly(power(Entry::Outside, from_to(0, 1), from_to(0, 2)), 0, 0));
  EXPECT_TRUE(is_exactly(power(Entry::Outside, from_to(0, 1), from_to(-1, 2)), 0, 1));
  EXPECT_TRUE(is_exactly(power(Entry::Outside, from_to(-1, 0), from_to(-2, -1)), 1, 1));

  Results all = call(RealPower, from_to(1.5, 2.5), Entry::Enclose, 2, point(1.5), from_to(1, 3));
  for (double p : {1.5, 2.0, 2.5}) {
    Interval<BigFloat> sharp = sampled_remainder({RealPower, p}, 1.5, from_to(1, 3), 2, 1);
    EXPECT_TRUE(holds(all[2], sharp.lo()) && holds(all[2], sharp.hi));
  }
}

// The bounds of docs/functions.md, in units of 2^-52 of the value. ABOUND_FUNCTION_SAMPLES sets the
// length of this test, and makes it print the largest distances.
TEST_P(FunctionWidth, OfAPointValueIsAFewUlps) {
  const char* samples = std::getenv("ABOUND_FUNCTION_SAMPLES");
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> unit(-1, 1);
  for (auto [function, ulps] : std::initializer_list<std::pair<Elementary, double>>{{Tan, 7},
                                                                                    {Asin, 9},
                                                                                    {Acos, 9},
                                                                                    {Sinh, 12},
                                                                                    {Cosh, 22},
                                                                                    {Tanh, 11},
                                                                                    {Sigmoid, 7},
                                                                                    {Softplus, 20},
                                                                                    {Swish, 8},
                                                                                    {Gelu, 10}}) {
    double worst = 0;
    for (int i = samples ? std::atoi(samples) : 300; i > 0; --i) {
      double x = unit(random) * std::array{1e-5, 0.1, 1.0, 1.0, 8.0, 710.4}[i % 6];
      WorkingPrecision precision(128);
      std::optional<BigFloat> truth = Subject{function}.value(x);
      if (!truth || abs(*truth) < 0x1p-1000) continue;
      Interval<BigFloat> error = image({function}, point(x)) - Interval<BigFloat>::point(*truth);
      double distance = nearest(magnitude(error) / abs(*truth)) * 0x1p52;
      if (function == Gelu) distance -= 4 * (x * x + 1.5 * std::abs(x));
      worst = std::max(worst, distance);
    }
    EXPECT_LE(worst, ulps) << facts(function).name;
    if (samples) std::printf("%s: %.1f\n", Subject{function}.name().c_str(), worst);
  }
}

TEST(FunctionConstants, HoldTheirValues) {
  WorkingPrecision precision(128);
  using Two = Lanes<2>;
  auto holds = [](const Interval<Two>& doubles, const Interval<BigFloat>& precise) {
    return precise.neg_lo <= doubles.neg_lo.v[0] && precise.hi <= doubles.hi.v[0];
  };
  EXPECT_TRUE(holds(functions::inverse_root_pi<Two>(), functions::inverse_root_pi<BigFloat>()));
  EXPECT_TRUE(holds(inverse_log<2, Two>(), inverse_log<2, BigFloat>()));
  EXPECT_TRUE(holds(inverse_log<10, Two>(), inverse_log<10, BigFloat>()));
  for (int k = 1; k <= asymptotic_terms<Two>(); ++k) {
    EXPECT_TRUE(holds(bernoulli_size<Two>(k), bernoulli_size<BigFloat>(k))) << k;
  }
}

TEST(FunctionPrecision, ReachesTheDerivativesAndTheMinimumOfGamma) {
  WorkingPrecision precision(400);
  Results d(3);
  call_big_float({Lgamma, Entry::Derivatives, 2, {}, {}, {Interval<BigFloat>::point(1.0)}},
                 d.data());
  EXPECT_LT(magnitude(d[2] - functions::divided(square(pi<BigFloat>()), 12)), 1e-115);

  auto least = [&](double lo, double hi) {
    call_big_float({Gamma, Entry::Image, 0, {}, {}, {convert<BigFloat>(from_to(lo, hi))}},
                   d.data());
    return d[0].lo();
  };
  EXPECT_LT(abs(least(-1.9, -1.5) - least(-1.6, -1.1)), 1e-115);
}

// Only the series over a segment, not the table of doubles, can give this.
TEST(FunctionPrecision, ReachesPastTheTurningTables) {
  WorkingPrecision precision(200);
  Interval<BigFloat> range = Interval<BigFloat>::between(1.0, BigFloat(1.0) + 1e-40);
  Results d(4);
  call_big_float({Atan, Entry::Derivatives, 3, {}, {}, {range}}, d.data());
  EXPECT_LT(width(d[3]), 1e-38);
  EXPECT_TRUE(holds(d[3], BigFloat(1.0) / 12.0));
}

TEST(ElementaryFacts, AreFoundByName) {
  for (Elementary function : named_functions()) {
    EXPECT_EQ(find_elementary(facts(function).name), function);
  }
  EXPECT_EQ(find_elementary("pown"), IntegerPower);
  EXPECT_EQ(find_elementary("cot"), std::nullopt);
  EXPECT_EQ(facts(Log).requirement, "greater than 0");
  EXPECT_EQ(facts(Cosh).sign, Sign::Positive);
}

}  // namespace
}  // namespace abound::runtime::testing
