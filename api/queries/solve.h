// solve: all solutions of a square system of equations.
#pragma once

#include "api/clauses.h"
#include "api/result.h"
#include "solvers/solve.h"

namespace abound::api {

struct Solve {
  ir::Function function;  // The differences of the equations' sides.
  Region region;
  std::vector<Inequality> constraints;
  Options options;
  Origin origin;
};

struct Solutions final : Answer {
  void write_fields(Fields& out) const override;
  void write_text(TextWriter& out) const override;
  plot::Figure picture(const Illustrator& illustrator) const override;

  std::vector<solvers::Solution<BigFloat>> all;
  std::size_t boxes = 0;
  std::vector<solvers::KeptBox> kept;
};

void check(const Solve& query);
void execute(const Solve& query, const Job& job, Result& result);

}  // namespace abound::api
