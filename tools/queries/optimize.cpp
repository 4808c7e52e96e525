// The queries that search by branch and bound: minimize, maximize, range and prove.

#include "solvers/minimize.h"
#include "solvers/prove.h"
#include "tools/queries/job.h"

namespace abound::tools {
namespace {

template <class Real, class Search>
answer::Optimum optimum_of(const Interval<Real>& value, Search& search) {
  answer::Optimum optimum{to_bracket(value), std::nullopt, search.boxes, std::move(search.kept)};
  if (search.point) optimum.point.emplace(search.point->begin(), search.point->end());
  return optimum;
}

}  // namespace

void run_optimum(const Job& job, Result& result) {
  std::vector<solvers::Inequality> constraints;
  constraints.reserve(job.query.constraints.size());
  for (const auto& [margin, strict] : job.query.constraints) {
    constraints.push_back({margin, strict});
  }
  with_numbers(job, result, [&]<class Real>(codegen::Compiler<Real>& compiler, Box<Real>& box) {
    bool least = job.query.kind == frontend::QueryKind::Minimize;
    auto* solve = least ? solvers::minimize<Real> : solvers::maximize<Real>;
    auto found = solve(compiler, job.query.function, constraints, box.region, job.settings);
    result.outcome = found;
    result.answer = optimum_of(found.value, found);
  });
}

void run_range(const Job& job, Result& result) {
  with_numbers(job, result, [&](auto& compiler, const auto& box) {
    auto found = solvers::range(compiler, job.query.function, box.region, job.settings);
    result.outcome = found;
    result.answer = answer::Range{optimum_of(found.minimum.value, found.minimum),
                                  optimum_of(found.maximum.value, found.maximum)};
  });
}

void run_prove(const Job& job, Result& result) {
  solvers::Inequality claim{job.query.function, job.query.strict};
  with_numbers(job, result, [&](auto& compiler, const auto& box) {
    auto verdict = solvers::prove(compiler, claim, box.region, job.settings);
    result.outcome = verdict;
    result.answer = answer::Verdict{optimum_of(verdict.margin, verdict)};
  });
}

}  // namespace abound::tools
