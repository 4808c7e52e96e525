#include "api/queries/optimize.h"

#include "api/attempts.h"
#include "api/open_ends.h"
#include "api/output/fields.h"
#include "api/output/figure.h"
#include "api/output/text.h"
#include "solvers/minimize.h"

namespace abound::api {
namespace {

void optimize(const Job& job, bool is_maximum, Result& result) {
  auto search = [&]<class Real>(codegen::Compiler<Real>& compiler,
                                const solvers::Region<Real>& region,
                                const solvers::Settings& settings) -> Attempt {
    auto* solve = is_maximum ? solvers::maximize<Real> : solvers::minimize<Real>;
    auto found = solve(compiler, job.query.function, job.query.constraints,
                       without_open_ends(job.query, region), settings);
    return {found, std::make_shared<Optimum>(Extremum::of(is_maximum, found.value, found))};
  };
  run_attempts(job, Goal::Tolerance, search, result);
}

void write_extremum(const Extremum& extremum, TextWriter& out) {
  out.line((extremum.is_maximum ? "max " : "min ") + out.subject + out.membership(extremum.value));
  extremum.write_point(out, "  at");
  out.note_digits(extremum.value);
}

bool is_infeasible(const Result& result) {
  return result.outcome.status == solvers::Status::Infeasible;
}

void write_infeasible(std::size_t boxes, TextWriter& out) {
  out.line(out.paint("infeasible", Paint::Yellow) + ": no point of the region " +
           (out.result.outcome.possible_fault
                ? "both meets the constraints and gives the expression a value"
                : "meets the constraints"));
  out.detail(out.work(boxes));
}

}  // namespace

void execute(const Minimize&, const Job& job, Result& result) { optimize(job, false, result); }
void execute(const Maximize&, const Job& job, Result& result) { optimize(job, true, result); }

void execute(const Range& query, const Job& job, Result& result) {
  auto search = [&](auto& compiler, const auto& region, const auto& settings) -> Attempt {
    auto found = solvers::range(compiler, query.function, query.constraints,
                                without_open_ends(job.query, region), settings);
    auto extremes = std::make_shared<Extremes>();
    extremes->minimum = Extremum::of(false, found.minimum.value, found.minimum);
    extremes->maximum = Extremum::of(true, found.maximum.value, found.maximum);
    return {found, extremes};
  };
  run_attempts(job, Goal::Tolerance, search, result);
}

// The point that goes with the inner end has its value between that end and the true optimum.
void Extremum::absorb(const Extremum& earlier) {
  const bool was_better =
      is_maximum ? earlier.value.neg_lo < value.neg_lo : earlier.value.hi < value.hi;
  if (earlier.point && (was_better || !point)) {
    point = earlier.point;
    box = earlier.box;
  }
  value = intersect(value, earlier.value);
  boxes += earlier.boxes;
  if (kept.empty()) kept = earlier.kept;
}

void Extremum::round_point() {
  if (!point) return;
  for (BigFloat& x : *point) {
    x = std::clamp(solvers::roughly(x), -runtime::largest_double, runtime::largest_double);
  }
}

void Extremum::write_point(TextWriter& out, const std::string& lead) const {
  if (!point) return out.detail("no point was found " + out.work(boxes));
  auto pieces = out.point([&](std::size_t v) { return (*point)[v]; });
  pieces.push_back(out.work(boxes));
  out.wrapped(lead, pieces);
  if (!box) return;
  runtime::RoundUpward upward;
  BigFloat reach = 0.0;
  for (const Bracket& side : *box) reach = max(reach, width(side));
  if (reach == 0.0) return;
  runtime::RoundNearest for_printing;
  out.detail("the equations hold exactly at a point within " +
             decimal(reach, 2, runtime::Rounding::Up) + " of that");
}

plot::Search Extremum::drawn(const char* name,
                             const std::vector<solvers::Progress>& history) const {
  plot::Search search{name, history, kept};
  if (point) {
    for (const BigFloat& x : *point) search.point.push_back(solvers::roughly(x));
  }
  return search;
}

void Optimum::absorb(const Bracketing& earlier) {
  Extremum::absorb(static_cast<const Optimum&>(earlier));
}

void Optimum::write_fields(Fields& out) const {
  out.variables();
  if (!is_infeasible(out.result)) out.bracket("value", value);
  out.point("point", point);
  out.box("box", box);
  out.integer("boxes", boxes);
}

void Optimum::write_text(TextWriter& out) const {
  if (is_infeasible(out.result)) return write_infeasible(boxes, out);
  write_extremum(*this, out);
}

plot::Figure Optimum::picture(const Illustrator& illustrator) const {
  return plot::search_figure(illustrator.subject(), {drawn(is_maximum ? "maximum" : "minimum",
                                                           illustrator.result.history)});
}

void Extremes::absorb(const Bracketing& earlier) {
  minimum.absorb(static_cast<const Extremes&>(earlier).minimum);
  maximum.absorb(static_cast<const Extremes&>(earlier).maximum);
}

void Extremes::round_points() {
  minimum.round_point();
  maximum.round_point();
}

void Extremes::write_fields(Fields& out) const {
  out.variables();
  if (!is_infeasible(out.result)) {
    out.bracket("minimum", minimum.value);
    out.bracket("maximum", maximum.value);
  }
  out.point("minimum_point", minimum.point);
  out.point("maximum_point", maximum.point);
  out.box("minimum_box", minimum.box);
  out.box("maximum_box", maximum.box);
  out.integer("boxes", minimum.boxes + maximum.boxes);
}

void Extremes::write_text(TextWriter& out) const {
  if (is_infeasible(out.result)) return write_infeasible(minimum.boxes + maximum.boxes, out);
  write_extremum(minimum, out);
  write_extremum(maximum, out);
}

// The history brackets all values, so each of its ends closes in on one optimum.
plot::Figure Extremes::picture(const Illustrator& illustrator) const {
  std::vector<solvers::Progress> below = illustrator.result.history, above = below;
  for (auto& each : below) each.bracket.hi = runtime::convert<double>(minimum.value).hi;
  for (auto& each : above) each.bracket.neg_lo = runtime::convert<double>(maximum.value).neg_lo;
  return plot::search_figure(illustrator.subject(),
                             {minimum.drawn("minimum", below), maximum.drawn("maximum", above)});
}

}  // namespace abound::api
