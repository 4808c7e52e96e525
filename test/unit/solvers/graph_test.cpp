// Propagation and the linear programs, each alone: a good incumbent would hide a bad cut.
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "codegen/functions.h"
#include "ir/builder.h"
#include "solvers/optimization/graph/preimage.h"
#include "solvers/optimization/graph/relaxation.h"
#include "solvers/optimization/graph/shaver.h"

namespace abound::solvers::optimization {
namespace {

using I = Interval<double>;
using F = codegen::Functions<double>;
using ir::Elementary;
using ir::Value;

class Draw {
 public:
  bool one_in(unsigned count) { return random_() % count == 0; }
  double size(int most_exponent) {
    return std::exp2(
        std::uniform_real_distribution<double>(-most_exponent, most_exponent)(random_));
  }
  double number() {
    return one_in(4) ? static_cast<int>(random_() % 5) - 2 : size(4) * (one_in(3) ? -1 : 1);
  }
  I around(const I& x) { return x + I{one_in(4) ? 0 : size(6), one_in(4) ? 0 : size(6)}; }
  template <class All>
  auto of(const All& all) {
    return all[random_() % std::size(all)];
  }

  Value expression(ir::Builder& builder, std::span<const Value> leaves, int depth) {
    if (depth == 0) return of(leaves);
    const Value a = expression(builder, leaves, depth - 1);
    if (one_in(3)) return builder.apply(of(runtime::named_functions()), a);
    if (one_in(6))
      return builder.power(
          a, builder.constant(ir::Rational::from_double(of(std::array{2.0, 3.0, -2.0, 0.75}))));
    if (one_in(6)) return builder.mul(a, builder.apply(of(runtime::named_functions()), a));
    const Value b = expression(builder, leaves, depth - 1);
    if (one_in(8)) return builder.select(builder.test(ir::Signs::Positive, of(leaves)), a, b);
    if (one_in(5)) return builder.div(a, b);
    using enum ir::Op;
    return builder.elementwise(of(std::array{Add, Sub, Mul, Mul, Min, Max, Hypot}), a, b);
  }

 private:
  std::mt19937 random_{1};
};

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
    ir::Builder builder;
    const std::vector<Value> variables = {builder.variable("x"), builder.variable("y"),
                                          builder.variable("z")};
    const std::vector<I> point = {I::point(draw.number()), I::point(draw.number()),
                                  I::point(draw.number())};
    std::vector<Value> results = {draw.expression(builder, variables, 3),
                                  draw.expression(builder, variables, 2),
                                  draw.expression(builder, variables, 2)};
    codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
    const Batch<double> values(compiler.compile(builder.finish(results, {3}), {.degree = 0}), point,
                               std::vector{point[0].hi, point[1].hi, point[2].hi});
    auto is_moderate = [&](std::size_t k) {
      return magnitude(values.range(0, k)) < 1e9 && width(values.range(0, k)) < 1e-9;
    };
    if (!values.is_defined(0) || !std::ranges::all_of(std::array{0, 1, 2}, is_moderate)) continue;
    for (const std::size_t k : {1, 2}) {
      results[k] = builder.sub(
          results[k], builder.constant(ir::Rational::from_double(values.range(0, k).lo())));
    }
    const ir::Function scalar = builder.finish(variables[0]);
    const Inequality constraints[] = {{scalar}, {scalar, false, ir::Rational::from_double(2e-9)}};
    const ir::Function function = builder.finish(results, {3});

    runtime::RoundUpward upward;
    Region<double> region;
    for (const I& x : point) {
      const I side = draw.around(x);
      region.push_back({I::point(side.lo()), I::point(side.hi)});
    }
    const Problem<double> problem(compiler, function, constraints, region, false);
    const double level = values.range(0).hi;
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
