#include "solvers/descend.h"

#include "tools/queries/job.h"

namespace abound::tools {
namespace {

solvers::Descent method_for_solver(frontend::DescentMethod method) {
  if (method == frontend::DescentMethod::Direct) return solvers::Descent::Direct;
  return method == frontend::DescentMethod::SafeRate ? solvers::Descent::SafeRate
                                                     : solvers::Descent::SafeCombination;
}

}  // namespace

void run_descend(const Job& job, Result& result) {
  const frontend::Options& asked = job.query.options;
  solvers::DescentOptions options{method_for_solver(asked.descent), asked.steps, asked.bilinear};
  std::vector<double> start = starting_point(job.query);
  with_numbers(job, result, [&]<class Real>(codegen::Compiler<Real>& compiler, const Box<Real>&) {
    auto found =
        solvers::descend(compiler, job.query.function,
                         std::vector<Real>(start.begin(), start.end()), options, job.settings);
    answer::Descent descent;
    for (const Interval<Real>& loss : found.losses) descent.losses.push_back(loss);
    for (const Real& x : found.point) descent.point.push_back(Interval<Real>::point(x));
    result.outcome = found;
    result.answer = std::move(descent);
  });
}

}  // namespace abound::tools
