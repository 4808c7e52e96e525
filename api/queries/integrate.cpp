#include "api/queries/integrate.h"

#include "api/attempts.h"
#include "api/output/fields.h"
#include "api/output/figure.h"
#include "api/output/notation.h"
#include "api/output/text.h"
#include "solvers/conditions.h"
#include "solvers/integration/assembly.h"
#include "solvers/integration/nested.h"

namespace abound::api {

void note_unused_options(Integrate& query) {
  if (!query.options.cells) return;
  for (const char* option : {"tol", "rtol", "memory"}) query.origin.ignore(option, "with cells");
}

void execute(const Integrate& query, const Job& job, Result& result) {
  const Options& options = query.options;
  const solvers::Quadrature quadrature{options.cells, options.degree, options.bilinear};
  const ir::Function integrand = solvers::restricted(query.function, query.constraints);
  std::vector<solvers::integration::NestedLimits> limits;
  limits.reserve(query.region.size());
  for (const VariableRegion& each : query.region) limits.push_back({each.lo, each.hi});
  auto search = [&](auto& compiler, const auto& region, const auto& settings) -> Attempt {
    auto over_box = [&] {
      const auto box = solvers::integration::over_box(integrand, limits, region, settings);
      auto found = solvers::integrate(compiler, box.integrand, box.region, settings, quadrature);
      solvers::integration::map_places(*box.coordinates, found);
      return found;
    };
    runtime::RoundUpward upward;
    auto found = std::ranges::any_of(limits, &solvers::integration::NestedLimits::depends)
                     ? over_box()
                     : solvers::integrate(compiler, integrand, region, settings, quadrature);
    auto integral = std::make_shared<Integral>();
    integral->value = to_bracket(found.value);
    integral->cells = found.cells;
    integral->is_grid = options.cells.has_value();
    integral->lowering_seconds = found.lowering_seconds;
    integral->kept = std::move(found.kept);
    return {found, integral};
  };
  run_attempts(job, options.cells ? Goal::Fixed : Goal::Tolerance, search, result);
}

void Integral::absorb(const Bracketing& other) {
  const auto& earlier = static_cast<const Integral&>(other);
  if (width(earlier.value) < width(value)) kept = earlier.kept;
  value = intersect(value, earlier.value);
  cells = is_grid ? std::max(cells, earlier.cells) : cells + earlier.cells;
  lowering_seconds += earlier.lowering_seconds;
}

void Integral::write_fields(Fields& out) const {
  out.bracket("value", value);
  out.integer("cells", cells);
  out.number("lowering_seconds", lowering_seconds);
}

void Integral::write_text(TextWriter& out) const {
  std::string measure;
  for (const ir::Parameter& variable : out.query.function.variables)
    measure += " d" + variable.name;
  if (const std::string& part = out.query.origin.constraints; !part.empty()) {
    measure += " over " + abridged(part);
  }
  out.wrapped("∫ " + out.subject + measure + out.membership(value), {out.work(cells)});
  if (!is_grid) out.note_digits(value);
}

plot::Figure Integral::picture(const Illustrator& illustrator) const {
  const QueryView& query = illustrator.query;
  const ir::Function integrand = solvers::restricted(query.function, query.constraints);
  plot::Subject drawn = illustrator.subject();
  drawn.sample = [&](const std::vector<double>& xs) { return sample(integrand, {}, xs); };
  return plot::integral_figure(drawn, kept, illustrator.result.history);
}

}  // namespace abound::api
