// A box's result depends on nothing but the box.

#include <cfenv>
#include <fstream>
#include <thread>

#include "frontend/checker.h"
#include "test/unit/codegen/support.h"

namespace abound::codegen {
namespace {

ir::Program lower(const std::string& bound, int degree, ir::Method method = ir::Method::Fast) {
  frontend::Checker checker;
  const auto queries = checker.check(checker.add_source("test", "kernel k = bound " + bound, "."));
  return ir::lower(api::view(*queries[0]).function, {.degree = degree, .method = method});
}

struct Case {
  const char* bound;
  int degree;
  ir::Method method = ir::Method::Fast;
};

class Engines : public testing::TestWithParam<Case> {};

TEST_P(Engines, GiveTheSameBitsForEveryBatchSize) {
  const ir::Program program = lower(GetParam().bound, GetParam().degree, GetParam().method);
  const auto interpreted = make_evaluator<double>(program, Engine::Interpreter);
  const auto compiled = make_evaluator<double>(program, Engine::Jit);
  EXPECT_FALSE(interpreted->is_compiled());
  EXPECT_TRUE(compiled->is_compiled());

  std::mt19937 random(7);
  constexpr std::size_t all = 149;
  const auto boxes = random_boxes(program.layout.variables, all, random);
  const auto given = random_boxes(program.layout.given, 1, random).center;
  const auto expected = evaluate(*interpreted, boxes, given);
  for (const std::size_t count : {0, 1, 2, 3, 4, 5, 7, 8, 9, 17, 65, 149}) {
    const auto first = [count](const auto& table) { return first_columns(table, all, count); };
    const Boxes<double> some = {count, first(boxes.center), first(boxes.lo), first(boxes.hi)};
    const Slots<double> theirs = {count, first(expected.lo), first(expected.hi)};
    EXPECT_TRUE(same_bits(evaluate(*interpreted, some, given), theirs)) << count;
    EXPECT_TRUE(same_bits(evaluate(*compiled, some, given), theirs)) << count;
  }
}

INSTANTIATE_TEST_SUITE_P(
    Programs, Engines,
    testing::Values(Case{"exp(x)/(x + 2) for x", 2}, Case{"7 for x", 1},
                    Case{"log(x)*sqrt(y) - tan(x*y) for x, y", 0},
                    Case{"a*sin(x) - 0.1*abs(y)*b[1] for x, y given a, b[2]", 2},
                    Case{"max(x, y)^3 + erf(x) for x, y", 2, ir::Method::Derivatives},
                    Case{"softplus(x)*x^2.5 for x", 2, ir::Method::Tight},
                    Case{"exp(sin(x))/(2 + cos(x)) for x", 12},
                    Case{"tanh(A @ w)^2 for w[3] given A[5, 3]", 2},
                    Case{"sum(softplus(A @ (B + t))^2) for t given A[37, 41], B[41, 29]", 2}));

TEST(Enclosure, KeepsTheCallersRoundingMode) {
  const ir::Program program = lower("exp(x)/(x + 0.3) for x", 3);
  std::mt19937 random(3);
  const auto boxes = random_boxes(1, 33, random);
  const auto expected = evaluate(*make_evaluator<double>(program, Engine::Interpreter), boxes);
  for (const int mode : {FE_DOWNWARD, FE_UPWARD, FE_TOWARDZERO}) {
    for (const Engine engine : {Engine::Interpreter, Engine::Jit}) {
      std::fesetround(mode);
      const unsigned before = __builtin_ia32_stmxcsr();
      const auto slots = evaluate(*make_evaluator<double>(program, engine), boxes);
      constexpr unsigned exception_flags = 0x3f;
      EXPECT_EQ(__builtin_ia32_stmxcsr() & ~exception_flags, before & ~exception_flags);
      std::fesetround(FE_TONEAREST);
      EXPECT_TRUE(same_bits(slots, expected));
    }
  }
}

TEST(Enclosure, CompilesUnderManyThreadsOnceThatPays) {
  const auto enclosure = make_evaluator<double>(lower("x*y - x^2 for x, y", 2), Engine::Auto);
  std::mt19937 random(4);
  const auto boxes = random_boxes(2, 1001, random);
  const auto expected = evaluate(*enclosure, boxes);
  EXPECT_FALSE(enclosure->is_compiled());
  {
    std::vector<std::jthread> threads(3);
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        Slots<double> slots;
        for (int i = 0, after = 0; i < 100'000 && after < 10; ++i) {
          after += enclosure->is_compiled();
          enclosure->evaluate(boxes, slots);
          ASSERT_TRUE(same_bits(slots, expected));
        }
      });
    }
  }
  EXPECT_TRUE(enclosure->is_compiled());
}

TEST(Enclosure, RunsLargeTensorsFromManyThreads) {
  const ir::Program program = lower("sum(tanh(A @ (A*t))) for t given A[200, 200]", 1);
  const auto enclosure = make_evaluator<double>(program, Engine::Interpreter);
  std::mt19937 random(5);
  const Boxes<double> box = {1, {0.01}, {0}, {0.02}};
  const auto given = random_boxes(program.layout.given, 1, random).center;
  const auto expected = evaluate(*enclosure, box, given);
  std::vector<std::jthread> threads(3);
  for (std::jthread& thread : threads) {
    thread =
        std::jthread([&] { EXPECT_TRUE(same_bits(evaluate(*enclosure, box, given), expected)); });
  }
}

TEST(Enclosure, RefusesMissingValues) {
  const auto enclosure = make_evaluator<double>(lower("a*x for x given a", 1), Engine::Auto);
  EXPECT_THROW(evaluate(*enclosure, {1, {0}, {0}, {1}}), std::invalid_argument);
  EXPECT_THROW(evaluate(*enclosure, {2, {0}, {0}, {1}}, {1.0}), std::invalid_argument);
}

std::size_t executable_bytes() {
  std::ifstream maps("/proc/self/maps");
  std::size_t total = 0;
  for (std::string line; std::getline(maps, line);) {
    if (line[line.find(' ') + 3] != 'x') continue;
    total +=
        std::stoull(line.substr(line.find('-') + 1), nullptr, 16) - std::stoull(line, nullptr, 16);
  }
  return total;
}

TEST(Enclosure, FreesItsCode) {
  const ir::Program program = lower("x^2 for x", 1);
  const std::size_t before = executable_bytes();
  auto enclosure = make_evaluator<double>(program, Engine::Jit);
  EXPECT_GT(executable_bytes(), before);
  enclosure.reset();
  EXPECT_EQ(executable_bytes(), before);
}

}  // namespace
}  // namespace abound::codegen
