// What the runner of each kind of query is given, and the list of those runners.
#pragma once

#include "tools/queries/constants.h"

namespace abound::tools {

class KernelCache;

struct Job {
  const frontend::Query& query;
  codegen::Engine engine;
  solvers::Settings settings;
  KernelCache& kernels;
};

// Each fills in the result's answer and outcome. The working precision is already the result's.
void run_print(const Job& job, Result& result);
void run_bound(const Job& job, Result& result);
void run_kernel(const Job& job, Result& result);
void run_optimum(const Job& job, Result& result);
void run_range(const Job& job, Result& result);
void run_prove(const Job& job, Result& result);
void run_integrate(const Job& job, Result& result);
void run_jensen(const Job& job, Result& result);
void run_descend(const Job& job, Result& result);

// Calls `body` with a compiler for the numbers that the result's precision asks for, and the
// query's box in those numbers.
template <class Body>
void with_numbers(const Job& job, Result& result, Body body) {
  auto run = [&]<class Real>(codegen::Compiler<Real>&& compiler) {
    Box<Real> box = box_of<Real>(job.query);
    for (const solvers::Extent<Real>& extent : box.region) {
      result.lower_ends.push_back(extent.lo);
      result.upper_ends.push_back(extent.hi);
    }
    body(compiler, box);
    result.used_jit |= compiler.used_jit();
  };
  if (result.precision == double_bits) {
    run(codegen::Compiler<double>(job.engine));
  } else {
    run(codegen::Compiler<BigFloat>(job.engine));
  }
}

}  // namespace abound::tools
