#include "solvers/solve.h"

#include "ir/builder.h"
#include "solvers/equations/system_search.h"
#include "solvers/region/domain_proof.h"

namespace abound::solvers {
namespace {

using optimization::Problem;

// The objective is 0, and the equations are the first constraints.
template <class Real>
std::unique_ptr<Problem<Real>> as_problem(codegen::Compiler<Real>& compiler,
                                          const ir::Function& residuals,
                                          std::span<const Inequality> constraints,
                                          const Region<Real>& region) {
  std::vector<Inequality> all = {{residuals, false, ir::Rational(0)}};
  all.insert(all.end(), constraints.begin(), constraints.end());
  ir::Function nothing;
  {
    runtime::RoundNearest for_builder;
    ir::Builder builder;
    builder.variables_like(residuals);
    nothing = builder.finish(builder.constant(0));
  }
  return std::make_unique<Problem<Real>>(compiler, with_margins(nothing, all), all, region, false);
}

}  // namespace

template <class Real>
Solutions<Real> solve(codegen::Compiler<Real>& compiler, const ir::Function& residuals,
                      std::span<const Inequality> constraints, const Region<Real>& region,
                      const Settings& settings, std::span<const Solution<Real>> earlier) {
  runtime::RoundUpward rounding;
  Solutions<Real> result;
  result.possible_fault = first_fault(residuals, constraints);
  std::unique_ptr<Problem<Real>> problem;
  equations::SystemSearch<Real> search(region, settings, earlier);
  Stop stop = Stop::None;
  const Stop cancelled = settings.within_time([&] {
    problem = as_problem(compiler, residuals, constraints, region);
    if (earlier.empty())
      result.possible_fault = find_possible_fault(problem->model, problem->space, settings);
    stop = search.run(*problem);
  });
  std::move(search).conclude(cancelled == Stop::None ? stop : cancelled, result);
  return result;
}

#define ABOUND_INSTANTIATE(Real)                                                   \
  template Solutions<Real> solve(codegen::Compiler<Real>&, const ir::Function&,    \
                                 std::span<const Inequality>, const Region<Real>&, \
                                 const Settings&, std::span<const Solution<Real>>);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers
