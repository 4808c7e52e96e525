// What `execute` is given beside its query. It fills in the result's answer and outcome.
#pragma once

#include "api/constants.h"
#include "api/context.h"
#include "api/result.h"

namespace abound::api {

struct Job {
  // For work that has nothing to show until it is done: throws runtime::Cancelled when asked to.
  void cancellably(const std::function<void()>& work) const {
    const runtime::Cancellation cancellation(runtime::Cancellation::Clock::time_point::max(),
                                             context.cancel);
    runtime::CancellationScope scope(&cancellation);
    work();
  }

  const QueryView& query;
  const Context& context;
  solvers::Settings settings;
};

// Calls `body` at `bits` bits, with a compiler for those numbers and the query's box in them.
template <class Body>
void with_numbers(const Job& job, int bits, Result& result, Body body) {
  auto run = [&]<class Real>(codegen::Compiler<Real>&& compiler) {
    const Box<Real> box = box_of<Real>(job.query);
    if (bits <= result.precision) {
      result.lower_ends = result.upper_ends = {};
      for (const solvers::Extent<Real>& extent : box.region) {
        result.lower_ends.push_back(extent.lo);
        result.upper_ends.push_back(extent.hi);
      }
    }
    body(compiler, box);
    result.used_jit |= compiler.used_jit();
  };
  runtime::WorkingPrecision precision(bits);
  // A first try in doubles is no reason to say that a wider result ran as compiled code.
  const bool is_first_try = bits < result.precision;
  if (bits == double_bits) {
    run(codegen::Compiler<double>(is_first_try ? codegen::Engine::Interpreter
                                               : job.context.engine));
  } else {
    run(codegen::Compiler<BigFloat>());
  }
}

// The same for a search. Beyond doubles even the box may take long, and if the time is up before
// the search begins, this says why.
template <class Body>
solvers::Stop search_with_numbers(const Job& job, int bits, Result& result, Body search) {
  auto run = [&] {
    with_numbers(job, bits, result, [&](auto& compiler, const auto& box) {
      // The solver minds the time itself, and must be left to sum up what it has.
      runtime::CancellationScope shielded(nullptr);
      search(compiler, box.region);
    });
  };
  if (bits > double_bits) return job.settings.within_time(run);
  run();
  return solvers::Stop::None;
}

}  // namespace abound::api
