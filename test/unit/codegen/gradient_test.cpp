// Reverse mode and forward mode are independent routes to the same numbers.
#include <gtest/gtest.h>

#include "codegen/compiler.h"
#include "frontend/checker.h"
#include "ir/transforms.h"

namespace abound::codegen {
namespace {

class Gradient : public testing::TestWithParam<const char*> {};

TEST_P(Gradient, AgreesWithForwardMode) {
  frontend::Checker checker;
  std::string program =
      std::string("kernel k = bound ") + GetParam() + " for x, w[4], K[2, 2, 1, 1]";
  ir::Function function =
      api::view(*checker.check(checker.add_source("test", program, "."))[0]).function;
  constexpr std::size_t variables = 9;
  Boxes<double> point;
  point.resize(variables, 1);
  for (std::size_t i = 0; i < variables; ++i) {
    double at = 0.3 + 0.17 * static_cast<double>(i * 4 % variables);
    point.set(0, i, Interval<double>::point(at), at);
  }

  Compiler<double> compiler;
  const auto& forward = compiler.compile(
      function, {.degree = 1, .method = ir::Method::Derivatives, .reader = ir::Reader::Kernel});
  Slots<double> expected;
  forward.evaluate(point, expected);
  // Naming a bilinear rule keeps matrix products as array operations.
  for (auto bilinear : {runtime::Bilinear::Auto, runtime::Bilinear::Exact}) {
    const auto& reverse =
        compiler.compile(ir::gradient(function), {.degree = 0, .bilinear = bilinear});
    Slots<double> actual;
    reverse.evaluate(point, actual);
    for (std::size_t i = 0; i < variables; ++i) {
      Interval<double> partial = actual.at(0, reverse.layout().range_slot(i));
      EXPECT_TRUE(overlaps(partial, expected.at(0, forward.layout().coefficient_slot(0, i + 1))))
          << i;
      EXPECT_LT(width(partial), 1e-11) << i;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(
    Operations, Gradient,
    testing::Values("-x^3/(1 + w[0]) - exp(x*w[3])", "w[1]^x + 2^x + x^-2 + x^1.5",
                    "max(x, w[0]) + 2*min(w[1], w[2]) + abs(x - w[3])",
                    "sum(gelu(x*w)) + w[2]*sum(w[1:3]^2)", "logsumexp(w) + softmax(w)[1]",
                    "sum(tanh(reshape(w, [2, 2]) @ transpose(reshape(K, [2, 2])))*[1, 3])",
                    "dot(concat([w, [x]]) @ [[1, 2], [3, 4], [5, 6], [7, 8], [9, 0]], w[0:2])",
                    "sum(sin(conv2d(reshape(w, [1, 2, 2, 1]), K, padding=\"same\")))"));

}  // namespace
}  // namespace abound::codegen
