// Krawczyk's test alone. In a search, other tests rule out most boxes on which it could err.
#include "solvers/optimization/local/krawczyk.h"

#include <gtest/gtest.h>

#include "test/unit/solvers/draw.h"

namespace abound::solvers::optimization {
namespace {

// (x - 1)^2 = gap has two zeros if the gap is positive. Otherwise Newton's method ends anywhere.
TEST(Krawczyk, ProvesAZeroOnlyWhereThereIsOne) {
  Draw draw;
  int proven = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const auto gap = ir::Rational::from_double(draw.size(60) * (trial % 2 == 0 ? 1 : -1));
    ir::Builder builder;
    const ir::Value x = builder.variable("x"), u = builder.sub(x, builder.constant(1));
    const ir::Value residual = builder.sub(builder.mul(u, u), builder.constant(gap));
    const std::vector<Inequality> equations = {{builder.finish(residual), false, ir::Rational(0)}};
    const ir::Function function = with_margins(builder.finish(x), equations);
    runtime::RoundUpward upward;
    codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
    const std::vector<Side> fence = {Side::whole()};
    const Problem<double> problem(compiler, function, equations, region_of(fence), false);
    Krawczyk<double> krawczyk(problem);
    std::vector<Side> box = {Side::point(1 + draw.number())};
    if (!krawczyk.enclose(box, std::vector{1.0}, fence) || !krawczyk.is_solved(0)) continue;
    auto sign_at = [&](double end) {
      const ir::Rational offset = ir::Rational::from_double(end) - 1;
      return (offset * offset - gap).sign();
    };
    EXPECT_LE(sign_at(box[0].lo()) * sign_at(box[0].hi), 0) << trial;
    ++proven;
  }
  EXPECT_GT(proven, 20);
}

}  // namespace
}  // namespace abound::solvers::optimization
