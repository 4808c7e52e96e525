// A BigFloat's bits follow the working precision alone, with any version and setting of Boost.
#include <gtest/gtest.h>

#include <barrier>
#include <boost/multiprecision/mpfr.hpp>
#include <boost/version.hpp>
#include <thread>

#include "runtime/big_float_mpfr.h"

namespace abound::runtime {
namespace {

int bits_of(const BigFloat& x) { return static_cast<int>(mpfr_get_prec(raw(x))); }

BigFloat third(int bits) {
  WorkingPrecision precision(bits);
  return BigFloat(1.0) / 3.0;
}

::testing::AssertionResult is_third(const BigFloat& x, int bits) {
  mpfr_t expected;
  mpfr_init2(expected, bits);
  mpfr_set_ui(expected, 1, MPFR_RNDN);
  mpfr_div_ui(expected, expected, 3, MPFR_RNDU);
  const bool same = bits_of(x) == bits && mpfr_equal_p(raw(x), expected);
  mpfr_clear(expected);
  if (same) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << x.to_decimal(40, Rounding::Nearest) << " in "
                                       << bits_of(x) << " bits is not 1/3 rounded up to " << bits;
}

void expect_exact_copies(int bits) {
  const BigFloat original = third(bits);
  BigFloat copied = original;
  EXPECT_TRUE(is_third(copied, bits));
  BigFloat moved = std::move(copied);
  EXPECT_TRUE(is_third(moved, bits));
  copied = original;
  EXPECT_TRUE(is_third(copied, bits));
  BigFloat assigned;
  assigned = std::move(moved);
  EXPECT_TRUE(is_third(assigned, bits));
  EXPECT_TRUE(is_third(-(-original), bits));
  EXPECT_TRUE(is_third(abs(-original), bits));
  EXPECT_TRUE(is_third(max(original, 0.0), bits));
}

TEST(BigFloat, HasExactlyTheWorkingBits) {
  for (int bits : {2, 24, 53, 54, 64, 65, 67, 68, 128, 168, 169, 1000, 100'000}) {
    WorkingPrecision precision(bits);
    EXPECT_EQ(WorkingPrecision::bits(), bits);
    EXPECT_EQ(bits_of(BigFloat()), bits);
    EXPECT_EQ(BigFloat().to_double(Rounding::Up), 0.0);
    EXPECT_TRUE(is_third(BigFloat(1.0) / 3.0, bits));
  }
}

TEST(BigFloat, HoldsADoubleAtAnyPrecision) {
  WorkingPrecision precision(10);
  EXPECT_EQ(BigFloat(0.1).to_double(Rounding::Down), 0.1);
  EXPECT_EQ(BigFloat(0.1).to_double(Rounding::Up), 0.1);
}

TEST(BigFloat, CopiesAndMovesAreExact) {
  for (int working : {53, 300}) {
    WorkingPrecision precision(working);
    for (int bits : {24, 53, 200, 5000}) expect_exact_copies(bits);
  }
}

TEST(BigFloat, IgnoresTheDefaultsOfBoost) {
  using boost::multiprecision::mpfr_float;
  const unsigned digits = mpfr_float::default_precision();
  mpfr_float::default_precision(5);
  expect_exact_copies(200);
#if BOOST_VERSION >= 108100
  using enum boost::multiprecision::variable_precision_options;
  const auto options = mpfr_float::thread_default_variable_precision_options();
  for (auto each : {assume_uniform_precision, preserve_target_precision, preserve_source_precision,
                    preserve_all_precision}) {
    mpfr_float::thread_default_variable_precision_options(each);
    for (int bits : {10, 200}) expect_exact_copies(bits);
  }
  mpfr_float::thread_default_variable_precision_options(options);
#endif
  EXPECT_EQ(mpfr_float::default_precision(), 5U);
  mpfr_float::default_precision(digits);
}

TEST(WorkingPrecision, IsRestoredAtTheEndOfItsScope) {
  {
    WorkingPrecision outer(100);
    EXPECT_TRUE(is_third(third(400), 400));
    EXPECT_EQ(bits_of(BigFloat()), 100);
  }
  EXPECT_EQ(bits_of(BigFloat()), WorkingPrecision::of_double);
}

TEST(WorkingPrecision, BelongsToOneThread) {
  // Otherwise all threads would share MPFR's flags and its cache of pi.
  ASSERT_TRUE(mpfr_buildopt_tls_p());
  constexpr int count = 4;
  WorkingPrecision of_caller(77);
  std::barrier all_have_set_theirs(count);
  BigFloat results[count];
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (int i = 0; i < count; ++i) {
    threads.emplace_back([&, i] {
      EXPECT_EQ(WorkingPrecision::bits(), WorkingPrecision::of_double);
      WorkingPrecision precision(100 * (i + 1));
      all_have_set_theirs.arrive_and_wait();
      results[i] = BigFloat(1.0) / 3.0;
      all_have_set_theirs.arrive_and_wait();
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (int i = 0; i < count; ++i) EXPECT_TRUE(is_third(BigFloat(results[i]), 100 * (i + 1)));
  EXPECT_EQ(WorkingPrecision::bits(), 77);
}

}  // namespace
}  // namespace abound::runtime
