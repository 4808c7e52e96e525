// The queries that bracket an integral: integrate and jensen.

#include "solvers/integrate.h"

#include "solvers/jensen.h"
#include "tools/queries/job.h"

namespace abound::tools {
namespace {

solvers::Distribution::Kind kind_for_solver(frontend::Distribution::Kind kind) {
  using Checked = frontend::Distribution::Kind;
  using enum solvers::Distribution::Kind;
  switch (kind) {
    case Checked::Uniform:
      return Uniform;
    case Checked::Beta:
      return Beta;
    case Checked::TruncNormal:
      return TruncNormal;
    case Checked::Samples:
      return Samples;
    case Checked::Moments:
      return Moments;
  }
  __builtin_unreachable();
}

}  // namespace

void run_integrate(const Job& job, Result& result) {
  const frontend::Options& options = job.query.options;
  solvers::Quadrature quadrature{options.cells, options.degree, options.bilinear};
  with_numbers(job, result, [&](auto& compiler, const auto& box) {
    auto found =
        solvers::integrate(compiler, job.query.function, box.region, job.settings, quadrature);
    result.outcome = found;
    result.answer = answer::Integral{to_bracket(found.value), found.cells, found.lowering_seconds,
                                     std::move(found.kept)};
  });
}

void run_jensen(const Job& job, Result& result) {
  const frontend::Distribution& checked = job.query.distribution;
  solvers::Distribution distribution{kind_for_solver(checked.kind), checked.arguments,
                                     checked.location};
  solvers::JensenOptions options{.every_degree = job.settings.boxes_to_keep > 0,
                                 .bilinear = job.query.options.bilinear};
  options.degree = job.query.options.degree.value_or(options.degree);
  with_numbers(job, result, [&](auto& compiler, const auto&) {
    auto found = solvers::jensen(compiler, job.query.function, distribution, job.settings, options);
    result.outcome = found;
    result.answer = answer::Jensen{to_bracket(found.expectation), to_bracket(found.gap),
                                   std::move(found.by_degree)};
  });
}

}  // namespace abound::tools
