#include "api/queries/prove.h"

#include "api/attempts.h"
#include "api/output/fields.h"
#include "api/output/figure.h"
#include "api/output/text.h"
#include "solvers/prove.h"

namespace abound::api {

using solvers::Status;

void execute(const Prove& query, const Job& job, Result& result) {
  auto search = [&](auto& compiler, const auto& region, const auto& settings) -> Attempt {
    auto found = solvers::prove(compiler, query.claim, region, settings);
    return {found, std::make_shared<Verdict>(Extremum::of(false, found.margin, found))};
  };
  run_attempts(job, Goal::Sign, search, result);
}

void Verdict::absorb(const Bracketing& earlier) {
  Extremum::absorb(static_cast<const Verdict&>(earlier));
}

void Verdict::write_fields(Fields& out) const {
  out.variables();
  if (out.result.outcome.status == Status::Refuted) out.point("point", point);
  out.bracket("margin", value);
  out.integer("boxes", boxes);
}

void Verdict::write_text(TextWriter& out) const {
  const solvers::Outcome& outcome = out.result.outcome;
  if (outcome.status == Status::Proved) {
    out.line(out.paint("proved", Paint::Green) + ": " + out.subject);
    const char* scope =
        outcome.possible_fault ? "wherever it has a value " : "on the whole region ";
    return out.detail(scope + out.work(boxes));
  }
  if (outcome.status == Status::Refuted) {
    out.line(out.paint("refuted", Paint::Red) + ": " + out.subject);
    return write_point(out, "  it fails at");
  }
  out.line(out.paint("unknown", Paint::Yellow) + ": " + out.subject);
  write_point(out, "  it is closest to failing at");
  out.detail("the least margin" + out.membership(value));
  out.explanation("");
}

plot::Figure Verdict::picture(const Illustrator& illustrator) const {
  plot::Subject margin = illustrator.subject();
  margin.name = "margin of the claim";
  return plot::search_figure(margin, {drawn("least margin", illustrator.result.history)});
}

}  // namespace abound::api
