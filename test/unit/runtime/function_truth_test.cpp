// No function escapes the tests, or is held to another function's values.
#include "test/unit/runtime/function_truth.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <stdexcept>

namespace abound::runtime::testing {
namespace {

#define ABOUND_ENUMERATOR(Type, name) Elementary::Type,
constexpr Elementary all_functions[] = {ABOUND_FUNCTIONS(ABOUND_ENUMERATOR)};
#undef ABOUND_ENUMERATOR

TEST(FunctionTruth, CoversEveryFunction) {
  for (Elementary function : all_functions) {
    const auto subject = std::ranges::find(subjects(), function, &Subject::function);
    ASSERT_NE(subject, subjects().end()) << facts(function).name;
    EXPECT_TRUE(subject->value(0.5) || subject->value(1.5)) << subject->name();
  }
}

TEST(FunctionTruth, RefusesAFunctionThatItDoesNotKnow) {
  const Subject unlisted = {static_cast<Elementary>(std::size(all_functions))};
  EXPECT_THROW(unlisted.value(0.5), std::logic_error);
}

}  // namespace
}  // namespace abound::runtime::testing
