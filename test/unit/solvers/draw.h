// Random numbers, and random problems that have a known feasible point.
#pragma once

#include <cmath>
#include <random>

#include "ir/builder.h"
#include "solvers/optimization/problem.h"

namespace abound::solvers::optimization {

using Side = Interval<double>;

class Draw {
 public:
  using Value = ir::Value;

  bool one_in(unsigned count) { return random_() % count == 0; }
  double size(int most_exponent) {
    return std::exp2(
        std::uniform_real_distribution<double>(-most_exponent, most_exponent)(random_));
  }
  double number() {
    return one_in(4) ? static_cast<int>(random_() % 5) - 2 : size(4) * (one_in(3) ? -1 : 1);
  }
  Side around(const Side& x) { return x + Side{one_in(4) ? 0 : size(6), one_in(4) ? 0 : size(6)}; }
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

// An objective, an inequality that is tight at the point, and an equation that holds there to 2e-9.
struct Planted {
  // Nothing if the drawn functions have no moderate values at the drawn point. One that touches
  // 0 does so at the nearest integers.
  static std::optional<Planted> from(Draw& draw, std::size_t count, std::size_t constraint_count,
                                     bool touches_zero = false) {
    ir::Builder builder;
    Planted planted;
    std::vector<ir::Value> variables, results;
    std::vector<double> center;
    for (std::size_t i = 0; i < count; ++i) {
      variables.push_back(builder.variable("x" + std::to_string(i)));
      center.push_back(draw.number());
      planted.point.push_back(Side::point(center.back()));
    }
    results.reserve(1 + constraint_count);
    for (std::size_t k = 0; k <= constraint_count; ++k)
      results.push_back(draw.expression(builder, variables, k == 0 ? 3 : 2));
    ir::Value squares = builder.constant(0);
    for (std::size_t i = 0; i < count && touches_zero; ++i) {
      const ir::Value offset = builder.sub(variables[i], builder.constant(std::lround(center[i])));
      squares = builder.add(squares, builder.mul(offset, offset));
    }
    if (touches_zero) results[0] = builder.mul(squares, results[0]);
    const ir::Shape shape = {std::ssize(results)};
    codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
    const Batch<double> values(compiler.compile(builder.finish(results, shape), {.degree = 0}),
                               planted.point, center);
    for (std::size_t k = 0; k < results.size(); ++k) {
      const Side value = values.range(0, k);
      if (!values.is_defined(0) || !(magnitude(value) < 1e9 && width(value) < 1e-9)) return {};
      if (k == 0) continue;
      results[k] = builder.sub(results[k], builder.constant(ir::Rational::from_double(value.lo())));
      planted.constraints.push_back({builder.finish(variables[0])});
      if (k == 2) planted.constraints.back().within = ir::Rational::from_double(2e-9);
    }
    planted.function = builder.finish(results, shape);
    planted.value = values.range(0);
    return planted;
  }

  std::vector<Side> point;
  Side value;
  ir::Function function;
  std::vector<Inequality> constraints;
};

inline Region<double> region_of(ConstBox<double> sides) {
  Region<double> region;
  for (const Side& side : sides) {
    const bool below = !is_finite(side.neg_lo), above = !is_finite(side.hi);
    region.push_back({.lo = below ? -infinite_end<double>() : Side::point(side.lo()),
                      .hi = above ? infinite_end<double>() : Side::point(side.hi),
                      .is_unbounded_below = below,
                      .is_unbounded_above = above});
  }
  return region;
}

}  // namespace abound::solvers::optimization
