// jensen: the expectation of a function of a random variable, and its Jensen gap.
#pragma once

#include "api/bracketing.h"
#include "api/clauses.h"

namespace abound::api {

struct Jensen {
  ir::Function function;
  Distribution distribution;
  Options options;
  Origin origin;
};

struct Expectation final : Bracketing {
  void write_fields(Fields& out) const override;
  void write_text(TextWriter& out) const override;
  plot::Figure picture(const Illustrator& illustrator) const override;
  std::vector<Bracket*> brackets() override { return {&expectation, &gap}; }
  void absorb(const Bracketing& earlier) override;

  Bracket expectation, gap;
  std::vector<solvers::Progress> by_degree;
};

void check(const Jensen& query);
void execute(const Jensen& query, const Job& job, Result& result);

}  // namespace abound::api
