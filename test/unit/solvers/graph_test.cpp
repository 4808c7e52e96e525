// Propagation and the linear programs, each alone: a good incumbent would hide a bad cut.
#include <gtest/gtest.h>

#include <cmath>

#include "codegen/functions.h"
#include "solvers/optimization/graph/preimage.h"
#include "solvers/optimization/graph/relaxation.h"
#include "solvers/optimization/graph/shaver.h"
#include "test/unit/solvers/draw.h"

namespace abound::solvers::optimization {
namespace {

using I = Interval<double>;
using F = codegen::Functions<double>;
using ir::Elementary;

TEST(Preimage, KeepsEachArgument) {
  runtime::RoundUpward upward;
  Draw draw;
  for (int trial = 0; trial < 200'000; ++trial) {
    Elementary function = draw.of(runtime::named_functions());
    I exponent = zero<double>();
    if (draw.one_in(4)) {
      function = draw.one_in(2) ? Elementary::IntegerPower : Elementary::RealPower;
      exponent = I::point(draw.of(std::array{-3, -2, 2, 3, 4, 5}) *
                          (function == Elementary::RealPower ? 0.375 : 1));
    }
    const I x = I::point(draw.number());
    if (F::outside(function, x, exponent).hi > 0) continue;
    I side = draw.around(x);
    if (draw.one_in(8)) side = I::whole();
    const I value =
        intersect(draw.around(F::image(function, x, exponent)), F::image(function, side, exponent));
    ASSERT_TRUE(is_within(x, argument_of(function, side, exponent, value)))
        << runtime::facts(function).name << " at " << x.hi;
  }
}

TEST(Preimage, IsNarrow) {
  runtime::RoundUpward upward;
  const I wave = argument_of(Elementary::Sin, I::between(1, 7), {}, I::point(0));
  EXPECT_NEAR(width(wave), M_PI, 1e-12);
  EXPECT_TRUE(is_within(factor_of(I::between(-0.25, 9), I::between(-1, 2), I::point(1)),
                        I::between(0.5, 9)));
}

TEST(Graph, NoFeasiblePointAtTheLevelIsCutOff) {
  ASSERT_TRUE(LinearProgram::is_available());
  Draw draw;
  int narrowed = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const std::optional<Planted> planted = Planted::from(draw, 3, 2);
    if (!planted) continue;
    const std::vector<I>& point = planted->point;
    runtime::RoundUpward upward;
    std::vector<I> sides = point;
    for (I& side : sides) side = draw.around(side);
    codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
    const Problem<double> problem(compiler, planted->function, planted->constraints,
                                  region_of(sides), false);
    const double level = planted->value.hi;
    std::vector<I> shaved = problem.space.outer, relaxed = shaved;
    ASSERT_TRUE(Shaver<double>(problem).narrow(shaved, level) && is_within<double>(point, shaved))
        << trial;
    Relaxation relaxation(problem);
    ASSERT_LE(relaxation.bound(relaxed, level), level) << trial;
    ASSERT_TRUE((relaxation.point.empty() || relaxation.tighten(relaxed)) &&
                is_within<double>(point, relaxed))
        << trial;
    narrowed += share_kept<double>(problem.space.outer, relaxed) < 0.5;
  }
  EXPECT_GT(narrowed, 200);
}

}  // namespace
}  // namespace abound::solvers::optimization
