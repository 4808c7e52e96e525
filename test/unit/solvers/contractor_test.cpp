// Each contractor alone, on a box around a feasible point that just beats the level.
#include <gtest/gtest.h>

#include "solvers/optimization/contractors/contact.h"
#include "solvers/optimization/contractors/limits.h"
#include "solvers/optimization/contractors/linear_bounds.h"
#include "solvers/optimization/contractors/monotonicity.h"
#include "solvers/optimization/contractors/rival.h"
#include "solvers/optimization/contractors/rough_boxes.h"
#include "solvers/optimization/contractors/unbounded_boxes.h"
#include "solvers/optimization/contractors/valleys.h"
#include "test/unit/solvers/draw.h"

namespace abound::solvers::optimization {
namespace {

using Maker = std::function<std::unique_ptr<Contractor<double>>(const Problem<double>&)>;

enum class Boxes : std::uint8_t { Bounded, Unbounded, Tiny, AtContact };

struct Left {
  double bound;
  std::vector<Side> sides;
  double level;  // It falls if the contractor finds a point.
};

// The center is random, and so often outside what is left.
Left contract_once(Contractor<double>& contractor, const Problem<double>& problem,
                   const Goal<double>& goal, ConstBox<double> box, Draw& draw) {
  std::vector<double> center;
  center.reserve(box.size());
  for (const Side& side : box)
    center.push_back(draw.one_in(2) ? midpoint(side) : clamp(draw.number(), side));
  const Batch<double> batch(problem.model.for_boxes(), box, center);
  Survivors<double> survivors(box.size());
  const Rank<double> deep[] = {{-infinity, 0, 20}};
  survivors.reset(batch, deep);
  survivors[0].is_rough = true;
  survivors[0].is_constrained = problem.constraints() > 0;
  Incumbent<double> best;
  if (goal.gap > 0) best.take(Side::point(goal.ceiling), center);
  for (std::size_t k = 0; k < problem.constraints(); ++k) best.multipliers.push_back(draw.size(3));
  Floor<double> floor;
  Round<double> round{goal, batch, survivors, best, floor, 1000};
  contractor.contract(round);
  const Box<double> sides = survivors.sides(0);
  return {
      min(survivors[0].rank.bound, floor.bound), {sides.begin(), sides.end()}, round.aim().level};
}

std::vector<Side> box_around(ConstBox<double> point, Boxes kind, Draw& draw) {
  std::vector<Side> box;
  for (const Side& x : point) {
    const Side reach = draw.around(zero<double>());
    box.push_back(x + scale_up(reach, kind == Boxes::Tiny || draw.one_in(3) ? 0x1p-10 : 1));
    if (kind == Boxes::AtContact) box.back() = hull(x, Side::point(std::round(x.hi)));
    if (kind == Boxes::Unbounded && draw.one_in(2))
      (x.hi > 0 ? box.back().hi : box.back().neg_lo) = infinity;
  }
  return box;
}

// Returns on how many boxes it did something. `keeps` says whether the point is accounted for.
template <class Keeps>
int count_effects(const Maker& make, Boxes kind, int trials, Keeps keeps) {
  Draw draw;
  int effects = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const auto planted = Planted::from(draw, 1 + trial % 3, std::max(trial / 3 % 4 - 1, 0),
                                       kind == Boxes::AtContact);
    if (!planted) continue;
    runtime::RoundUpward upward;
    const std::vector<Side> box = box_around(planted->point, kind, draw);
    codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
    const Problem<double> problem(compiler, planted->function, planted->constraints, region_of(box),
                                  false);
    const Goal<double> goal = {.gap = draw.one_in(2) ? 0 : draw.size(3),
                               .ceiling = planted->value.hi + runtime::smallest_double,
                               .seeks_contact = draw.one_in(2)};
    const Left left = contract_once(*make(problem), problem, goal, box, draw);
    EXPECT_TRUE(left.level <= planted->value.hi || keeps(problem, *planted, left)) << trial;
    effects += left.bound > -infinity || !is_within<double>(box, left.sides);
  }
  return effects;
}

bool keeps_point(const Problem<double>&, const Planted& planted, const Left& left) {
  return left.bound <= planted.value.hi && is_within<double>(planted.point, left.sides);
}

template <class Kind, class... Arguments>
Maker maker(const Arguments&... arguments) {
  return
      [=](const Problem<double>& problem) { return std::make_unique<Kind>(problem, arguments...); };
}

TEST(Contractors, ThePrunerKeepsThePoint) {
  const Maker make = [](const Problem<double>& problem) {
    return std::make_unique<BoxPruner<double>>(problem, problem.terms);
  };
  EXPECT_GT(count_effects(make, Boxes::Bounded, 20'000, keeps_point), 5000);
  EXPECT_GT(count_effects(make, Boxes::Unbounded, 4000, keeps_point), 500);
}

TEST(Contractors, EachRivalKeepsThePoint) {
  using enum ir::Method;
  for (const MethodChoice choice : {MethodChoice{1, Affine}, {1, Backward}, {2, Diagonal}}) {
    EXPECT_GT(count_effects(maker<Rival<double>>(choice), Boxes::Bounded, 3000, keeps_point), 500);
  }
}

TEST(Contractors, LinearBoundsKeepThePoint) {
  EXPECT_GT(count_effects(maker<LinearBounds>(), Boxes::Bounded, 1500, keeps_point), 300);
}

TEST(Contractors, TheTestsAtContactsAndEndsKeepThePoint) {
  static const Settings settings;
  const Maker contact = [](const Problem<double>& problem) {
    return std::make_unique<Contact<double>>(problem, settings);
  };
  EXPECT_GT(count_effects(contact, Boxes::AtContact, 1000, keeps_point), 20);
  EXPECT_GT(count_effects(maker<Limits<double>>(), Boxes::Tiny, 600, keeps_point), 100);
  EXPECT_GT(count_effects(maker<Limits<double>>(), Boxes::Unbounded, 600, keeps_point), 100);
  EXPECT_GT(count_effects(maker<UnboundedBoxes<double>>(), Boxes::Unbounded, 500, keeps_point), 20);
  // This one proves no bound, and must drop no box.
  EXPECT_EQ(count_effects(maker<RoughBoxes<double>>(), Boxes::Tiny, 2000, keeps_point), 0);
}

// It may drop the point, for one on a face that is feasible and no worse.
TEST(Contractors, MonotonicityKeepsAPointAsGood) {
  auto keeps_as_good = [](const Problem<double>& problem, const Planted& planted,
                          const Left& left) {
    std::vector<Side> moved = planted.point;
    for (std::size_t i = 0; i < moved.size(); ++i)
      moved[i] = Side::point(clamp(moved[i].hi, left.sides[i]));
    const Batch<double> there(problem.model.for_values(), moved);
    for (std::size_t k = 0; k < problem.constraints(); ++k) {
      if (!problem.demands[k].may_hold(there.range(0, 1 + k))) return false;
    }
    return left.bound <= planted.value.hi && !there.is_undefined(0) &&
           there.range(0).lo() <= planted.value.hi;
  };
  EXPECT_GT(count_effects(maker<Monotonicity<double>>(), Boxes::Bounded, 10'000, keeps_as_good),
            1000);
}

// Each function rises all over the box, and the region goes on to its left. Yet the least value is
// on the box's left face, since past it there is no value, or a greater one.
TEST(Contractors, MonotonicitySeesWhatLiesJustPastAFace) {
  for (const bool has_jump : {false, true}) {
    ir::Builder builder;
    const ir::Value x = builder.variable("x");
    const ir::Function function = builder.finish(
        has_jump ? builder.select(builder.test(ir::Signs::NonNegative, x), x, builder.constant(5))
                 : builder.add(x, builder.power(x, builder.constant(ir::Rational(5) / 2))));
    runtime::RoundUpward upward;
    codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
    const std::vector<Side> whole = {Side::between(-1, 1)}, box = {Side::between(0, 0.5)};
    const Problem<double> problem(compiler, function, std::span<const Inequality>(),
                                  region_of(whole), false);
    Monotonicity<double> monotonicity(problem);
    Draw draw;
    const Left left = contract_once(monotonicity, problem, {.gap = 0}, box, draw);
    EXPECT_TRUE(left.bound <= 0 && contains_zero(left.sides[0])) << has_jump;
  }
}

// u^2 (1 + k u) touches 0 along the valley u = x - y = 0, and is negative where k u < -1.
TEST(Contractors, AValleyClosesNoBoxThatHasANegativePoint) {
  Draw draw;
  int closed = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const auto k = static_cast<std::int64_t>(draw.size(7)) * 16;
    ir::Builder builder;
    const ir::Value x = builder.variable("x"), u = builder.sub(x, builder.variable("y"));
    const ir::Value rise = builder.add(builder.constant(1), builder.mul(builder.constant(k), u));
    const ir::Function function = builder.finish(builder.mul(builder.mul(u, u), rise));
    runtime::RoundUpward upward;
    codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
    const std::vector<Side> whole(2, Side::between(-9, 9));
    const Problem<double> problem(compiler, function, std::span<const Inequality>(),
                                  region_of(whole), false);
    Valleys<double> valleys(problem);
    Incumbent<double> best;
    best.take(zero<double>(), {1, 1});
    const Goal<double> goal = {.gap = 0, .ceiling = 0, .seeks_contact = true};
    // The first box shows it the valley.
    for (const double reach : {0x1p-20, 0x1p-8}) {
      const std::vector<Side> box(2, Side::between(1 - reach, 1 + reach));
      const Batch<double> batch(problem.model.for_boxes(), box);
      Survivors<double> survivors(2);
      const Rank<double> rank[] = {{-infinity, 0, 20}};
      survivors.reset(batch, rank);
      Floor<double> floor;
      Round<double> round{goal, batch, survivors, best, floor, 1000};
      valleys.contract(round);
      EXPECT_FALSE(survivors[0].rank.bound >= 0 && static_cast<double>(k) * 2 * reach > 1) << k;
      closed += survivors[0].rank.bound >= 0;
    }
  }
  EXPECT_GT(closed, 50);
}

}  // namespace
}  // namespace abound::solvers::optimization
