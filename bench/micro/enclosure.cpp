// The two engines, for one box and for batches, beside one scalar evaluation by the C library.

#include "codegen/evaluator.h"

#include <benchmark/benchmark.h>

#include <cmath>
#include <random>

#include "frontend/checker.h"

namespace abound::codegen {
namespace {

struct Problem {
  const char* bound;
  int degree;
};

constexpr Problem quotient = {"exp(x)/(x + 2) for x", 2};
constexpr Problem camel = {"(4 - 2.1*x^2 + x^4/3)*x^2 + x*y + (4*y^2 - 4)*y^2 for x, y", 2};
constexpr Problem coupled = {"(1 + x*y*z)^3*(x - y + 2*z)^2 for x, y, z", 3};
constexpr Problem deep = {"exp(sin(x))/(2 + cos(x)) for x", 12};

ir::Program lower(const Problem& problem) {
  frontend::Checker checker;
  const std::string source = std::string("kernel k = bound ") + problem.bound;
  const auto queries = checker.check(checker.add_source("benchmark", source, "."));
  return ir::lower(api::view(*queries[0]).function,
                   {.degree = problem.degree, .reader = ir::Reader::Kernel});
}

Boxes<double> random_boxes(std::size_t variables, std::size_t count) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> center(-0.5, 0.5);
  std::uniform_real_distribution<double> reach(0.1, 1);
  Boxes<double> boxes;
  boxes.resize(variables, count);
  for (std::size_t i = 0; i < variables * count; ++i) {
    boxes.center[i] = center(random);
    boxes.lo[i] = boxes.center[i] - reach(random);
    boxes.hi[i] = boxes.center[i] + reach(random);
  }
  return boxes;
}

void report_time_for_each(benchmark::State& state, std::size_t count) {
  using benchmark::Counter;
  state.counters["each"] = Counter(count, Counter::kIsIterationInvariantRate | Counter::kInvert);
}

void libm_quotient(benchmark::State& state) {
  const std::vector<double> points = random_boxes(1, 1000).center;
  for ([[maybe_unused]] auto iteration : state) {
    for (const double x : points) benchmark::DoNotOptimize(std::exp(x) / (x + 2));
  }
  report_time_for_each(state, points.size());
}
BENCHMARK(libm_quotient);

void evaluate(benchmark::State& state, const Problem& problem, Engine engine) {
  const auto enclosure = make_evaluator<double>(lower(problem), engine);
  const Boxes<double> boxes = random_boxes(enclosure->layout().variables, state.range(0));
  Slots<double> slots;
  for ([[maybe_unused]] auto iteration : state) enclosure->evaluate(boxes, slots);
  report_time_for_each(state, boxes.count);
}

// From a lowered program to an enclosure that can run.
void prepare(benchmark::State& state, const Problem& problem, Engine engine) {
  const ir::Program program = lower(problem);
  for ([[maybe_unused]] auto iteration : state) {
    benchmark::DoNotOptimize(make_evaluator<double>(program, engine));
  }
  state.counters["instructions"] = program.instructions.size();
}

#define ABOUND_BENCHMARK(problem, name, engine)                                              \
  BENCHMARK_CAPTURE(evaluate, problem##_##name, problem, engine)->Arg(1)->Arg(8)->Arg(1000); \
  BENCHMARK_CAPTURE(prepare, problem##_##name, problem, engine)->Unit(benchmark::kMicrosecond);
#define ABOUND_BENCHMARKS(problem)                       \
  ABOUND_BENCHMARK(problem, interp, Engine::Interpreter) \
  ABOUND_BENCHMARK(problem, jit, Engine::Jit)

ABOUND_BENCHMARKS(quotient)
ABOUND_BENCHMARKS(camel)
ABOUND_BENCHMARKS(coupled)
ABOUND_BENCHMARKS(deep)

}  // namespace
}  // namespace abound::codegen
