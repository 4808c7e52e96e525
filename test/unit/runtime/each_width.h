// A fixture that runs a test once for each vector width that the processor can run.
#pragma once

#include <gtest/gtest.h>

#include "test/unit/runtime/vector_builds.h"

namespace abound::runtime::testing {

class EachWidth : public ::testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (GetParam() > 2 && !has_avx2) GTEST_SKIP() << "needs AVX2 and FMA";
  }

  static const VectorBuild& build() {
    if (GetParam() == 2) return two_lanes;
    return GetParam() == 4 ? four_lanes : eight_lanes;
  }
};

#define ABOUND_FOR_EACH_WIDTH(Suite)                                 \
  INSTANTIATE_TEST_SUITE_P(Lanes, Suite, ::testing::Values(2, 4, 8), \
                           ::testing::PrintToStringParamName())

}  // namespace abound::runtime::testing
