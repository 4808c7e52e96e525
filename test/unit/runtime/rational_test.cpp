// Rationals stay in lowest terms and round once, with any version of Boost.
#include "runtime/rational.h"

#include <gtest/gtest.h>

namespace abound::runtime {
namespace {

Rational number(std::string_view text) { return Rational::parse(text).value(); }

TEST(Rational, IsInLowestTermsWithAPositiveDenominator) {
  EXPECT_EQ(number("-0.250").to_string(), "-1/4");
  EXPECT_EQ(number("0x1.8p-3").to_string(), "3/16");
  EXPECT_EQ(number("6/4").to_string(), "3/2");
  EXPECT_EQ(number("-0e-5").to_string(), "0");
  EXPECT_EQ((number("2") / number("-6")).to_string(), "-1/3");
  EXPECT_EQ(number("-2/3").power(-3).value().to_string(), "-27/8");
  EXPECT_EQ(number("4/9").power(number("-1.5")).value().to_string(), "27/8");
  EXPECT_EQ(Rational(INT64_MIN).to_string(), "-9223372036854775808");
}

TEST(Rational, EqualNumbersHashAlike) {
  EXPECT_EQ(number("0.50").hash(), Rational::from_double(0.5).hash());
  EXPECT_EQ(number("-2").power(-1).value().hash(), number("-1/2").hash());
}

TEST(Rational, IsEnclosedByNeighboursAtTheWorkingPrecision) {
  for (int bits : {53, 67, 200, 1000}) {
    WorkingPrecision precision(bits);
    const Interval<BigFloat> bounds = number("2/3").to_interval<BigFloat>();
    WorkingPrecision exact(bits + 2);
    EXPECT_TRUE(bounds.lo() * 3.0 < 2.0 && bounds.hi * 3.0 > 2.0) << bits;
    EXPECT_EQ(width(bounds).to_double(Rounding::Up), __builtin_ldexp(1.0, -bits));
  }
}

}  // namespace
}  // namespace abound::runtime
