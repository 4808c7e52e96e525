// Calls the elementary functions in the lane type that a test is instantiated for.
#pragma once

#include <gtest/gtest.h>

#include <sstream>

#include "runtime/rounding.h"
#include "test/unit/runtime/function_builds.h"
#include "test/unit/runtime/function_truth.h"

namespace abound::runtime::testing {

using Range = Interval<double>;
using Results = std::vector<Interval<BigFloat>>;

inline Range from_to(double lo, double hi) { return Range::between(lo, hi); }
inline Range point(double x) { return Range::point(x); }

inline std::string show(const Interval<BigFloat>& a) {
  return "[" + a.lo().to_decimal(20, Rounding::Down) + ", " + a.hi.to_decimal(20, Rounding::Up) +
         "]";
}
inline std::string show(const Range& a) {
  std::ostringstream text;
  text << std::hexfloat << "[" << a.lo() << ", " << a.hi << "]";
  return text.str();
}

inline bool holds(const Interval<BigFloat>& a, const BigFloat& x) {
  return a.lo() <= x && x <= a.hi;
}

// The parameter is the number of lanes, or 1 for BigFloat.
class EachLaneType : public ::testing::TestWithParam<int> {
 protected:
  static constexpr int big_float_bits = 80;

  void SetUp() override {
    bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (GetParam() > 2 && !has_avx2) GTEST_SKIP() << "needs AVX2 and FMA";
  }

  static std::vector<Range> call_lanes(const Call<double>& call) {
    std::vector<Range> results(4 * call.results());
    RoundUpward upward;
    (GetParam() == 2 ? call_two_lanes : call_four_lanes)(call, results.data());
    return results;
  }

  static Results call(Elementary function, const Range& parameter, Entry entry, int degree,
                      const Range& center, const Range& range) {
    Call<double> lanes = {function,
                          entry,
                          degree,
                          parameter,
                          {center, center, center, center},
                          {range, range, range, range}};
    Results results(lanes.results());
    if (GetParam() == 1) {
      WorkingPrecision precision(big_float_bits);
      call_big_float({function,
                      entry,
                      degree,
                      convert<BigFloat>(parameter),
                      {convert<BigFloat>(center)},
                      {convert<BigFloat>(range)}},
                     results.data());
    } else {
      std::vector<Range> doubles = call_lanes(lanes);
      for (std::size_t j = 0; j < results.size(); ++j) results[j] = convert<BigFloat>(doubles[j]);
    }
    return results;
  }

  static Interval<BigFloat> outside(const Subject& f, const Range& range) {
    return call(f.function, point(f.exponent), Entry::Outside, 0, range, range)[0];
  }
  static Interval<BigFloat> image(const Subject& f, const Range& range) {
    return call(f.function, point(f.exponent), Entry::Image, 0, range, range)[0];
  }
  static Results derivatives(const Subject& f, const Range& range, int degree) {
    return call(f.function, point(f.exponent), Entry::Derivatives, degree, range, range);
  }
  static Results enclose(const Subject& f, const Range& center, const Range& range, int degree) {
    return call(f.function, point(f.exponent), Entry::Enclose, degree, center, range);
  }
};

#define ABOUND_FOR_EACH_LANE_TYPE(Suite)                             \
  INSTANTIATE_TEST_SUITE_P(Lanes, Suite, ::testing::Values(1, 2, 4), \
                           ::testing::PrintToStringParamName())

}  // namespace abound::runtime::testing
