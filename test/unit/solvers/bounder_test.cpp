// The bounds on interval quadratics, against exact rational arithmetic.
#include "solvers/optimization/quadratic/bounder.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "runtime/rounding.h"
#include "solvers/optimization/quadratic/parabola.h"

namespace abound::solvers::optimization {
namespace {

using I = Interval<double>;
using runtime::Rational;

Rational exact(double x) { return Rational::from_double(x); }

ir::Layout dense_layout(std::uint32_t variables) {
  return {.variables = variables, .degree = 2, .terms = ir::all_monomials(variables, 2)};
}

// A sum of squares of linear forms that vanish at `minimiser`, with random signs if not convex.
struct Sample {
  Sample(std::mt19937& random, std::uint32_t n, bool is_convex, double doubt)
      : layout(dense_layout(n)), terms(layout), quadratic(terms) {
    auto uniform = [&] { return std::uniform_real_distribution<double>(-1, 1)(random); };
    std::vector<double> units;
    for (std::uint32_t i = 0; i < n; ++i) {
      double unit = units.emplace_back(std::ldexp(1, static_cast<int>(40 * uniform())));
      box.push_back({std::abs(uniform()) * unit, std::abs(uniform()) * unit});
      minimiser.push_back(clamp(uniform() * unit / 2, box.back()));
    }
    std::vector<double> sums(layout.terms.size());
    for (std::uint32_t squares = 1 + random() % (n + 2); squares > 0; --squares) {
      double sign = is_convex || uniform() > -0.5 ? 1 : -1, offset = 0;
      std::vector<double> form;
      for (std::uint32_t i = 0; i < n; ++i)
        offset -= form.emplace_back(uniform() / units[i]) * minimiser[i];
      for (std::size_t t = 0; t < sums.size(); ++t) {
        const ir::Monomial& term = layout.terms[t];
        double first = term.empty() ? offset : form[term.front().variable];
        double second = ir::degree_of(term) < 2 ? offset : form[term.back().variable];
        bool is_square = term.empty() || term[0].power == 2;
        sums[t] += sign * first * second * (is_square ? 1 : 2);
      }
    }
    for (std::size_t t = 0; t < sums.size(); ++t) {
      double radius = std::abs(sums[t] * uniform()) * doubt;
      quadratic.term(t) = {radius - sums[t], radius + sums[t]};
    }
  }

  Rational least_at(const std::vector<double>& point) {
    Rational sum = 0;
    for (std::size_t t = 0; t < layout.terms.size(); ++t) {
      Rational product = 1;
      for (auto [variable, power] : layout.terms[t]) {
        product = product * *exact(point[variable]).power(power);
      }
      const I& coefficient = quadratic.term(t);
      sum = sum + product * exact(product.sign() > 0 ? coefficient.lo() : coefficient.hi);
    }
    return sum;
  }

  ir::Layout layout;
  Terms terms;
  Quadratic<double> quadratic;
  std::vector<I> box;
  std::vector<double> minimiser;
};

// The level is the point's own value, so the point lies on the very edge of what must be kept.
void expect_kept(Sample& sample, const std::vector<double>& point) {
  Rational value = sample.least_at(point);
  double level = value.to_interval<double>().hi;
  runtime::RoundUpward rounding;
  Bounder<double> bounder;
  // A plane through the point.
  Quadratic<double> margin(sample.terms);
  for (std::size_t t = 0; t < sample.layout.terms.size(); ++t) {
    const ir::Monomial& term = sample.layout.terms[t];
    if (ir::degree_of(term) != 1) continue;
    margin.term(t) = I::point(1 / sample.box[term[0].variable].neg_lo);
    margin.add_constant(-times(margin.term(t), point[term[0].variable]));
  }
  const LinearConstraint<double> equation[] = {{&margin, zero<double>(), 0}};
  for (int method = 0; method < 3; ++method) {
    std::vector<I> box = sample.box;
    const double bound = method == 0 ? bounder.by_variable(sample.quadratic, level, box)
                                     : bounder.by_convexity(sample.quadratic, level, box,
                                                            std::span(equation).first(method - 1));
    ASSERT_LT(bound, infinity);
    ASSERT_TRUE(bound == -infinity || exact(bound) <= value);
    for (std::size_t i = 0; i < box.size(); ++i) ASSERT_TRUE(contains(box[i], point[i]));
  }
}

TEST(Bounder, KeepsEveryPointAtOrBelowTheLevel) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 1500; ++trial) {
    Sample sample(random, 1 + trial % 5, trial % 3 != 0,
                  std::array{0.0, 1e-15, 1e-3, 0.5}[trial % 4]);
    std::vector<double> corner, inside;
    for (const I& side : sample.box) {
      corner.push_back(random() % 2 ? side.lo() : side.hi);
      inside.push_back(corner.back() * std::uniform_real_distribution<double>()(random));
    }
    if (trial % 7 == 0) sample.box[0].hi = infinity;
    for (const auto& point : {sample.minimiser, corner, inside}) expect_kept(sample, point);
    ASSERT_FALSE(HasFailure()) << "in trial " << trial;
  }
}

TEST(Bounder, IsNearlyExactOnAConvexQuadratic) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 300; ++trial) {
    Sample sample(random, 2 + trial % 5, true, 0);
    runtime::RoundUpward rounding;
    double bound = Bounder<double>().by_convexity(sample.quadratic, infinity, sample.box);
    ASSERT_GT(bound, -1e-5) << "in trial " << trial;
  }
}

TEST(Bounder, CutsABoxDownToTheEllipseBelowTheLevel) {
  ir::Layout layout = dense_layout(2);
  Terms terms(layout);
  Quadratic<double> quadratic(terms);
  // x^2 + x y + y^2 <= 3 reaches to |x| = 2 and |y| = 2.
  for (std::size_t t = 3; t < 6; ++t) quadratic.term(t) = I::point(1);
  std::vector<I> box = {{50, 7}, {3, infinity}};
  runtime::RoundUpward rounding;
  Bounder<double>().by_convexity(quadratic, 3, box);
  for (const I& side : box) {
    for (double reach : {side.neg_lo, side.hi}) {
      EXPECT_GE(reach, 2);
      EXPECT_LT(reach, 2.00001);
    }
  }
}

// At a cut the value is nearly the level, so an end that is rounded inward shows at once.
TEST(Parabola, WhatItCutsOffIsAboveTheLevel) {
  std::mt19937 random(1);
  auto uniform = [&] { return std::uniform_real_distribution<double>(-1, 1)(random); };
  int cuts = 0;
  for (int trial = 0; trial < 20'000; ++trial) {
    const double slope = 4 * uniform(), bend = trial % 2 == 0 ? 0 : uniform(), level = uniform();
    const I whole = I::between(-2, 2);
    I side = whole;
    runtime::RoundUpward upward;
    if (!Parabola<double>{I::point(slope), bend}.keep_below(level, side)) continue;
    for (const double end : {side.lo(), side.hi}) {
      if (std::abs(end) == 2) continue;
      EXPECT_TRUE((exact(slope) - exact(bend) * exact(end)) * exact(end) >= exact(level)) << trial;
      ++cuts;
    }
  }
  EXPECT_GT(cuts, 10'000);
}

}  // namespace
}  // namespace abound::solvers::optimization
