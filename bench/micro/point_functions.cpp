// The throughput of the point functions, in arguments per second.
#include <benchmark/benchmark.h>

#include <random>
#include <vector>

#include "runtime/point/functions.h"
#include "runtime/rounding.h"

namespace abound::runtime {
namespace {

constexpr int lanes = cpu::native_width;
using L = Lanes<lanes>;

template <class Result>
void point_function(benchmark::State& state, Result (*function)(L), double greatest) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform(0, greatest);
  std::vector<L> arguments(256, L(0.0));
  for (L& x : arguments) {
    for (int i = 0; i < lanes; ++i) x.v[i] = uniform(random);
  }
  for ([[maybe_unused]] auto iteration : state) {
    RoundUpward upward;
    for (L x : arguments) benchmark::DoNotOptimize(function(x));
  }
  state.SetItemsProcessed(state.iterations() * std::ssize(arguments) * lanes);
}

BENCHMARK_CAPTURE(point_function, exp, exp_at<lanes>, 10);
BENCHMARK_CAPTURE(point_function, expm1, expm1_at<lanes>, 10);
BENCHMARK_CAPTURE(point_function, log, log_at<lanes>, 10);
BENCHMARK_CAPTURE(point_function, log1p, log1p_at<lanes>, 10);
BENCHMARK_CAPTURE(point_function, cbrt, cbrt_at<lanes>, 10);
BENCHMARK_CAPTURE(point_function, sincos, sincos_at<lanes>, 10);
BENCHMARK_CAPTURE(point_function, sincos_huge, sincos_at<lanes>, 1e300);
BENCHMARK_CAPTURE(point_function, atan, atan_at<lanes>, 10);
BENCHMARK_CAPTURE(point_function, erfc, erfc_at<lanes>, 10);

}  // namespace
}  // namespace abound::runtime
