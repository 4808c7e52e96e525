// The time and width of each bilinear rule, on one thread, from which the default was chosen.
// `width` is the total width of the result over that of the exact rule taken term by term.
#include <benchmark/benchmark.h>

#include <cmath>
#include <random>
#include <string>
#include <vector>

#include "runtime/arrays/arrays.h"

namespace abound::runtime {
namespace {

using arrays::Index;
using L = Lanes<cpu::native_width>;
using Array = std::vector<Interval<L>>;

struct alignas(64) CacheLine {
  char bytes[64];
};

// Midpoints are uniform in [-1, 1], and radii in [0, spread].
Array random_array(Index size, double spread, std::mt19937_64& random) {
  auto uniform = [&] { return static_cast<double>(static_cast<std::int64_t>(random())) * 0x1p-63; };
  Array array(arrays::divide_up(size, cpu::native_width));
  for (Index e = 0; e < size; ++e) {
    double mid = uniform();
    double radius = spread * std::abs(uniform());
    arrays::set_element(array.data(), e, Interval<double>{radius - mid, radius + mid});
  }
  return array;
}

double total_width(const Array& array, Index size) {
  double total = 0;
  for (Index e = 0; e < size; ++e) total += width(arrays::element(array.data(), e));
  return total;
}

struct Operands {
  const char* name;
  double left_spread;
  double right_spread;
};

void multiply(benchmark::State& state, ProductShape shape, Operands operands, Bilinear rule) {
  std::mt19937_64 random(1);
  Array a = random_array(shape.rows * shape.inner, operands.left_spread, random);
  Array b = random_array(shape.inner * shape.columns, operands.right_spread, random);
  Index size = shape.rows * shape.columns;
  Array out(arrays::divide_up(size, cpu::native_width));
  std::vector<CacheLine> scratch(matmul_scratch_bytes<L>(shape) / sizeof(CacheLine));
  for ([[maybe_unused]] auto iteration : state) {
    RoundUpward upward;
    matmul(a.data(), b.data(), out.data(), shape, rule, scratch.data(), nullptr);
    benchmark::ClobberMemory();
  }

  double ours = total_width(out, size);
  {
    RoundUpward upward;
    arrays::multiply_directly<Bilinear::Exact>(
        arrays::whole_product(a.data(), b.data(), out.data(), shape, 0));
  }
  state.counters["width"] = ours / total_width(out, size);
  state.counters["terms"] = {static_cast<double>(size * shape.inner),
                             benchmark::Counter::kIsIterationInvariantRate};
}

[[maybe_unused]] const bool registered = [] {
  constexpr ProductShape shapes[] = {{1, 1000, 784, 256}, {1, 1000, 256, 256}, {1, 1000, 256, 10},
                                     {1, 1000, 256, 1},   {1, 1, 256, 1000},   {1, 32, 32, 32},
                                     {1, 31, 32, 32}};
  constexpr Operands all_operands[] = {{"thin*thin", 1e-15, 0},
                                       {"wide*thin", 1, 0},
                                       {"narrow*narrow", 0.1, 0.1},
                                       {"wide*wide", 1, 1},
                                       {"centered*centered", 10, 10}};
  constexpr std::pair<const char*, Bilinear> rules[] = {{"auto", Bilinear::Auto},
                                                        {"exact", Bilinear::Exact},
                                                        {"midrad", Bilinear::Midrad},
                                                        {"split", Bilinear::Split}};
  for (ProductShape shape : shapes) {
    for (Operands operands : all_operands) {
      for (auto [rule_name, rule] : rules) {
        if (operands.right_spread == 0 && rule != Bilinear::Auto) continue;  // All are the same.
        std::string name = "matmul/" + std::to_string(shape.rows) + "x" +
                           std::to_string(shape.inner) + "x" + std::to_string(shape.columns) + "/" +
                           operands.name + "/" + rule_name;
        benchmark::RegisterBenchmark(name.c_str(), multiply, shape, operands, rule)
            ->Unit(benchmark::kMicrosecond);
      }
    }
  }
  return true;
}();

}  // namespace
}  // namespace abound::runtime
