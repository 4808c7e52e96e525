// The exact Taylor coefficients that proofs rest on, against the runtime's own derivatives.
#include "ir/exact/coefficients.h"

#include <gtest/gtest.h>

#include "codegen/compiler.h"
#include "frontend/checker.h"

namespace abound::ir {
namespace {

using runtime::BigFloat;

Function function_of(const std::string& expression) {
  frontend::Checker checker;
  std::string text = "bound " + expression + " for x in [0, 1], y in [0, 1]";
  return api::view(*checker.check(checker.add_source("test", text, ".")).front()).function;
}

// About (0, 1).
void expect_rational_series(const std::string& expression) {
  SCOPED_TRACE(expression);
  Function function = function_of(expression);
  runtime::WorkingPrecision precision(200);
  codegen::Compiler<BigFloat> compiler;
  const auto& derivatives = compiler.compile(
      function, {.degree = 5, .method = Method::Derivatives, .reader = Reader::Solver});
  codegen::Boxes<BigFloat> boxes = {1, {0.0, 1.0}, {0.0, 1.0}, {0.0, 1.0}};
  codegen::Slots<BigFloat> slots;
  derivatives.evaluate(boxes, slots);

  const std::vector<Monomial>& terms = derivatives.layout().terms;
  auto coefficients = exact_coefficients(function, std::array<Rational, 2>{0, 1}, terms);
  ASSERT_TRUE(coefficients);
  for (std::size_t t = 0; t < terms.size(); ++t) {
    ASSERT_TRUE((*coefficients)[t]) << "term " << t;
    EXPECT_TRUE(overlaps(slots.at(0, t), (*coefficients)[t]->to_interval<BigFloat>()))
        << "term " << t;
    EXPECT_TRUE(width(slots.at(0, t)) < BigFloat(1e-45));
  }
}

TEST(ExactSeries, AgreesWithTheRuntime) {
  for (std::string name : {"exp", "expm1", "log1p", "sin", "cos", "tan", "asin", "atan", "sinh",
                           "cosh", "tanh", "sigmoid", "swish"}) {
    expect_rational_series(name + "(x/3 + y^2 - 1)");
  }
  for (const char* expression :
       {"log(y + x)", "sqrt(4*y - x)", "cbrt(x - 8*y)", "(4*y + x)^-1.5", "y^(x + 2)", "x^3/y",
        "abs(x - y) + relu(y) + relu(-y)", "min(x, y) + 3*max(x, y)", "(x - y)^-3",
        "dot([0.1, 3], [x, y])^2"}) {
    expect_rational_series(expression);
  }
}

TEST(ExactSeries, CancelsIrrationalValues) {
  for (const char* expression :
       {"exp(x + y)/e", "log(2*y + x) - log(2)", "acos(x*y) - pi/2", "softplus(x) - log(2)",
        "sqrt(2*y)/sqrt(2)", "atan(2*y) - atan(2)", "sin(x - pi*y/2 + pi*(y - 1)/2)",
        "cos(x*y + 3*pi/2)", "sin(x + 7*pi)", "(sin(y + x) + sin(2 - y - x))/sin(1)"}) {
    expect_rational_series(expression);
  }
}

TEST(ExactSeries, ClaimsNothingItDoesNotKnow) {
  std::array<Rational, 2> point = {0, 1};
  std::vector<Monomial> terms = all_monomials(2, 1);
  for (const char* kinked : {"abs(x)", "sqrt(x^4)", "asin(y)", "max(x + 1, y)", "cbrt(x)", "x^y"}) {
    EXPECT_FALSE(exact_coefficients(function_of(kinked), point, terms)) << kinked;
  }
  for (const char* irrational : {"exp(y) - pi", "erf(y) - erf(2*y)", "interval(0, 1)*y"}) {
    EXPECT_FALSE(exact_coefficients(function_of(irrational), point, terms)->front()) << irrational;
  }
}

}  // namespace
}  // namespace abound::ir
