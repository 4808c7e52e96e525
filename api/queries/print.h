// print: the value of a constant.
#pragma once

#include "api/clauses.h"
#include "api/result.h"

namespace abound::api {

struct Print {
  Constant function;
  Options options;
  Origin origin;
};

struct Values final : Answer {
  void write_fields(Fields& out) const override;
  void write_text(TextWriter& out) const override;
  plot::Figure picture(const Illustrator& illustrator) const override;

  Brackets values;
  std::optional<ir::Rational> exact;  // Of a rational scalar.
};

void execute(const Print& query, const Job& job, Result& result);

}  // namespace abound::api
