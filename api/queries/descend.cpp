#include "api/queries/descend.h"

#include "api/job.h"
#include "api/output/fields.h"
#include "api/output/figure.h"
#include "api/output/text.h"

namespace abound::api {

void check(const Descend& query) {
  if (query.options.descent != solvers::DescentMethod::Direct) return;
  if (query.options.direction == solvers::Direction::Gradient) return;
  throw ir::Error("method=direct steps anywhere in a box, so it follows no direction",
                  query.origin.location_of("direction"), "use method=saferate");
}

void execute(const Descend& query, const Job& job, Result& result) {
  const solvers::DescentOptions options{query.options.descent, query.options.direction,
                                        query.options.steps, query.options.bilinear};
  const std::vector<double> start = starting_point(job.query);
  with_numbers(job, result.precision, result,
               [&]<class Real>(codegen::Compiler<Real>& compiler, const Box<Real>&) {
                 auto found = solvers::descend(compiler, query.function,
                                               std::vector<Real>(start.begin(), start.end()),
                                               options, job.settings);
                 auto descent = std::make_shared<Descent>();
                 for (const Interval<Real>& loss : found.losses) descent->losses.push_back(loss);
                 for (const Real& x : found.point)
                   descent->point.push_back(Interval<Real>::point(x));
                 result.outcome = found;
                 result.answer = std::move(descent);
               });
}

void Descent::write_fields(Fields& out) const {
  out.brackets("losses", losses);
  if (!out.query.options.save.empty()) return out.text("saved", out.query.options.save);
  out.list("point", point.size(), [&](std::size_t v) { out.coordinate(nullptr, point[v].hi); });
}

void Descent::write_text(TextWriter& out) const {
  constexpr int loss_digits = 9;
  const std::size_t steps = losses.size() - 1;
  out.line(out.subject + " ∈ " + bracket_text(losses[steps], loss_digits) + " after " +
           counted(steps, "steps"));
  out.detail("from " + bracket_text(losses[0], loss_digits) + " at the start");
  if (!out.query.options.save.empty()) return out.detail("saved to " + out.query.options.save);
  out.wrapped("  at", out.point([&](std::size_t v) { return point[v].hi; }));
}

plot::Figure Descent::picture(const Illustrator& illustrator) const {
  std::vector<double> middles(losses.size());
  for (std::size_t i = 0; i < losses.size(); ++i) middles[i] = middle_of(losses.doubles(i));
  return plot::descent_figure(illustrator.title(), abridged(illustrator.query.subject), middles);
}

}  // namespace abound::api
