#include "api/open_ends.h"

#include "ir/builder.h"
#include "ir/transforms.h"
#include "solvers/conditions.h"
#include "solvers/region/domain_proof.h"

namespace abound::api {

std::vector<Inequality> all_constraints(const QueryView& query) {
  std::vector<Inequality> all(query.constraints.begin(), query.constraints.end());
  ir::Builder builder;
  const std::vector<ir::Value> variables = builder.variables_like(query.function);
  auto value_of = [&](const std::optional<Constant>& end) {
    return builder.inline_call(*end, {})[0];
  };
  std::vector<ir::Value> margins;
  for (std::size_t v = 0; v < query.region.size(); ++v) {
    const VariableRegion& each = query.region[v];
    if (each.lacks_lo && each.lo) margins.push_back(builder.sub(variables[v], value_of(each.lo)));
    if (each.lacks_hi && each.hi) margins.push_back(builder.sub(value_of(each.hi), variables[v]));
  }
  std::int64_t outputs = 0;
  for (ir::Value margin : margins) outputs += ir::element_count(builder.shape(margin));
  if (outputs > 0) all.insert(all.begin(), {builder.finish(std::move(margins), {outputs}), true});
  return all;
}

template <class Real>
solvers::Region<Real> without_open_ends(const QueryView& query, solvers::Region<Real> region) {
  runtime::RoundUpward upward;
  auto extent = region.begin();
  for (std::size_t v = 0; v < query.region.size(); ++v) {
    const VariableRegion& each = query.region[v];
    for (auto left = ir::element_count(query.function.variables[v].shape); left > 0; --left) {
      // Rounding upward makes it at least one step to the next Real.
      auto step = [&] {
        return solvers::epsilon<Real>() * runtime::smallest_double *
               std::min(width(extent->outer()), Real(1.0));
      };
      if (each.lacks_lo) extent->lo.hi = extent->lo.hi + step();
      if (each.lacks_hi) extent->hi.neg_lo = extent->hi.neg_lo + step();
      extent->lacks_lo = each.lacks_lo;
      extent->lacks_hi = each.lacks_hi;
      ++extent;
    }
  }
  return region;
}

void dismiss_excluded_fault(const Job& job, Result& result) {
  const QueryView& query = job.query;
  if (!result.outcome.possible_fault || !query.function.given.empty()) return;
  job.settings.within_time([&] {
    try {
      const std::vector<Inequality> constraints = all_constraints(query);
      if (constraints.empty()) return;
      const ir::Function needs =
          ir::requirements_of(solvers::restricted(query.function, constraints));
      const Box<double> box = box_of<double>(query);
      codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
      runtime::RoundUpward upward;
      if (solvers::find_possible_fault(compiler, needs, box.region, job.settings)) return;
      // The result of an optimisation tells whether the whole region has values.
      result.is_fault_excluded =
          query.form.subject == QueryForm::Subject::Scalar && !query.constraints.empty();
      if (!result.is_fault_excluded) result.outcome.possible_fault.reset();
    } catch (const ir::Error&) {  // NOLINT(bugprone-empty-catch)
      // The fault is everywhere, or the function is too large. Either way the warning stays.
    }
  });
}

template solvers::Region<double> without_open_ends(const QueryView&, solvers::Region<double>);
template solvers::Region<BigFloat> without_open_ends(const QueryView&, solvers::Region<BigFloat>);

}  // namespace abound::api
