// integrate: the integral of a scalar function over a region.
#pragma once

#include "api/bracketing.h"
#include "api/clauses.h"

namespace abound::api {

struct Integrate {
  ir::Function function;
  Region region;
  std::vector<Inequality> constraints;
  Options options;
  Origin origin;
};

struct Integral final : Bracketing {
  void write_fields(Fields& out) const override;
  void write_text(TextWriter& out) const override;
  plot::Figure picture(const Illustrator& illustrator) const override;
  std::vector<Bracket*> brackets() override { return {&value}; }
  void absorb(const Bracketing& earlier) override;

  Bracket value;
  std::size_t cells = 0;
  bool is_grid = false;
  double lowering_seconds = 0;
  std::vector<solvers::KeptBox> kept;
};

void note_unused_options(Integrate& query);
void execute(const Integrate& query, const Job& job, Result& result);

}  // namespace abound::api
