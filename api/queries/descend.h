// descend: a sequence of points whose losses provably fall.
#pragma once

#include "api/clauses.h"
#include "api/result.h"

namespace abound::api {

struct Descend {
  ir::Function function;
  Region region;  // Only the centers, which are the start.
  Options options;
  Origin origin;
};

struct Descent final : Answer {
  void write_fields(Fields& out) const override;
  void write_text(TextWriter& out) const override;
  plot::Figure picture(const Illustrator& illustrator) const override;

  Brackets losses;  // The start first.
  Brackets point;   // Each holds one number.
};

void check(const Descend& query);
void execute(const Descend& query, const Job& job, Result& result);

}  // namespace abound::api
