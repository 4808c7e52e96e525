// A client of the query library, in a shared object and without the front end.
// test/system/test_library.py loads it.

#include <thread>

#include "api/output/output.h"
#include "api/run.h"
#include "ir/builder.h"

namespace {

using namespace abound;

// sin(x y) + (x - shift)^2 + y^2 / 10 on [-8, 8]^2.
api::Query problem(int shift) {
  ir::Builder builder;
  const ir::Value x = builder.variable("x"), y = builder.variable("y");
  auto squared = [&](ir::Value value) { return builder.mul(value, value); };
  const ir::Value bowl = builder.add(squared(builder.sub(x, builder.constant(shift))),
                                     builder.div(squared(y), builder.constant(10)));
  const ir::Value wave = builder.apply(ir::Elementary::Sin, builder.mul(x, y));
  const api::VariableRegion side = {api::constant(-8), api::constant(8)};
  return api::Minimize{builder.finish(builder.add(wave, bowl)), {side, side}};
}

}  // namespace

// Runs two searches at once in one context, each many times, and gives the last bracket and the
// progress reports of each. Returns how many runs met their goal.
extern "C" [[gnu::visibility("default")]] int minimize_twice(int runs, int use_jit,
                                                             double* brackets, int* reports) {
  api::Context shared{.engine = use_jit ? codegen::Engine::Jit : codegen::Engine::Auto,
                      .arena = std::make_shared<api::Arena>(4)};
  std::atomic<int> successes = 0;
  auto search = [&](int which) {
    api::Context context = shared;
    context.on_progress = [&](const solvers::Progress&) { ++reports[which]; };
    const api::Query query = problem(which + 1);
    for (int run = 0; run < runs; ++run) {
      const api::Result result = api::run(query, context);
      const auto value = runtime::convert<double>(result.as<api::Optimum>().value);
      brackets[2 * which] = value.lo();
      brackets[2 * which + 1] = value.hi;
      successes += result.met_goal() && api::to_text(query, result).starts_with("min f ∈ [");
    }
  };
  std::thread other(search, 1);
  search(0);
  other.join();
  return successes;
}
