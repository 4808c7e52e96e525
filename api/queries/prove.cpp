#include "api/queries/prove.h"

#include "api/attempts.h"
#include "api/open_ends.h"
#include "api/output/fields.h"
#include "api/output/figure.h"
#include "api/output/notation.h"
#include "api/output/text.h"
#include "solvers/prove.h"

namespace abound::api {

using solvers::Status;

void execute(const Prove& query, const Job& job, Result& result) {
  const std::vector<Inequality> hypotheses = all_constraints(job.query);
  auto search = [&](auto& compiler, const auto& region, const auto& settings) -> Attempt {
    auto found = solvers::prove(compiler, query.claim, hypotheses,
                                without_open_ends(job.query, region), settings);
    return {found, std::make_shared<Verdict>(Extremum::of(false, found.margin, found))};
  };
  run_attempts(job, Goal::Sign, search, result);
}

void Verdict::absorb(const Bracketing& earlier) {
  Extremum::absorb(static_cast<const Verdict&>(earlier));
}

void Verdict::write_fields(Fields& out) const {
  out.variables();
  if (out.result.outcome.status == Status::Refuted) {
    out.point("point", point);
    out.box("box", box);
  }
  out.bracket("margin", value);
  out.integer("boxes", boxes);
}

void Verdict::write_text(TextWriter& out) const {
  const solvers::Outcome& outcome = out.result.outcome;
  const bool has_region = !out.query.region.empty();
  if (outcome.status == Status::Proved) {
    out.line(out.paint("proved", Paint::Green) + ": " + out.subject);
    std::string scope =
        outcome.possible_fault ? "wherever it has a value " : "on the whole region ";
    if (!out.query.origin.constraints.empty()) {
      scope = outcome.possible_fault ? scope + "and " : "wherever ";
      scope += abridged(out.query.origin.constraints) + " ";
    }
    if (has_region) out.detail(scope + out.work(boxes));
    return;
  }
  if (outcome.status == Status::Refuted) {
    out.line(out.paint("refuted", Paint::Red) + ": " + out.subject);
    if (has_region) write_point(out, "  it fails at");
    return;
  }
  out.line(out.paint("unknown", Paint::Yellow) + ": " + out.subject);
  if (has_region) write_point(out, "  it is closest to failing at");
  out.detail((has_region ? "the least margin" : "the margin") + out.membership(value));
  out.explanation("");
}

plot::Figure Verdict::picture(const Illustrator& illustrator) const {
  if (illustrator.query.region.empty()) throw ir::Error("a claim about constants has no picture");
  plot::Subject margin = illustrator.subject();
  margin.name = "margin of the claim";
  return plot::search_figure(margin, {drawn("least margin", illustrator.result.history)});
}

}  // namespace abound::api
