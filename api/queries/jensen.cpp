#include "api/queries/jensen.h"

#include "api/attempts.h"
#include "api/output/fields.h"
#include "api/output/figure.h"
#include "api/output/text.h"
#include "solvers/jensen.h"

namespace abound::api {

void check(const Jensen& query) {
  const auto& [kind, arguments, location] = query.distribution;
  const Distribution::Form& form = Distribution::forms[static_cast<std::size_t>(kind)];
  if (kind == Distribution::Kind::Moments && (query.options.tol || query.options.rtol)) {
    throw ir::Error("no tolerance can be met for 'moments', which stands for many distributions",
                    query.origin.location_of(query.options.tol ? "tol" : "rtol"),
                    "raise the degree instead");
  }
  if (arguments.size() == form.count) return;
  throw ir::Error(std::string(form.name) + " needs the arguments " + std::string(form.parameters),
                  location);
}

void execute(const Jensen& query, const Job& job, Result& result) {
  solvers::JensenOptions options{.every_degree = job.settings.boxes_to_keep > 0,
                                 .closes = query.options.tol || query.options.rtol ||
                                           query.distribution.has_infinite_support(),
                                 .bilinear = query.options.bilinear};
  options.degree = query.options.degree.value_or(options.degree);
  auto search = [&](auto& compiler, const auto&, const auto& settings) -> Attempt {
    auto found = solvers::jensen(compiler, query.function, query.distribution, settings, options);
    auto answer = std::make_shared<Expectation>();
    answer->expectation = to_bracket(found.expectation);
    answer->gap = to_bracket(found.gap);
    answer->by_degree = std::move(found.by_degree);
    return {found, answer};
  };
  run_attempts(job, options.closes ? Goal::Tolerance : Goal::Fixed, search, result);
}

void Expectation::absorb(const Bracketing& other) {
  const auto& earlier = static_cast<const Expectation&>(other);
  expectation = intersect(expectation, earlier.expectation);
  gap = intersect(gap, earlier.gap);
  if (earlier.by_degree.size() > by_degree.size()) by_degree = earlier.by_degree;
}

void Expectation::write_fields(Fields& out) const {
  out.bracket("expectation", expectation);
  out.bracket("gap", gap);
}

void Expectation::write_text(TextWriter& out) const {
  out.line("E[" + out.subject + "]" + out.membership(expectation));
  out.detail("Jensen gap" + out.membership(gap));
}

plot::Figure Expectation::picture(const Illustrator& illustrator) const {
  return plot::jensen_figure(illustrator.title(), by_degree);
}

}  // namespace abound::api
