// bound, kernel and call: the queries whose answer is one enclosure.
#pragma once

#include "api/clauses.h"
#include "api/result.h"

namespace abound::api {

struct Bound {
  ir::Function function;
  Region region;
  Options options;
  Origin origin;
};

struct Call {
  Kernel kernel;
  Region region;
  std::vector<Constant> given;  // A value for each given parameter, in its shape.
  Options options;              // Of which it reads only the precision.
  Origin origin;
};

// The answer to Bound and to Call.
struct Enclosure final : Answer {
  void write_fields(Fields& out) const override;
  void write_text(TextWriter& out) const override;
  plot::Figure picture(const Illustrator& illustrator) const override;

  ir::Layout layout;
  Brackets slots;
  std::vector<double> center;
  std::vector<double> given;    // Near a call's given values, for pictures.
  std::optional<double> slack;  // What method=sharp has proven.
};

// The answer to Kernel.
struct CompiledKernel final : Answer {
  void write_fields(Fields& out) const override;
  void write_text(TextWriter& out) const override;
  plot::Figure picture(const Illustrator& illustrator) const override;

  ir::Layout layout;
};

// For method=sharp, those of the enclosure that is then refined.
ir::LowerOptions lower_options(const Options& options, ir::Reader reader);

void note_unused_options(Bound& query);
void check(const Bound& query);
void check(const Kernel& query);
void check(const Call& query);
void execute(const Bound& query, const Job& job, Result& result);
void execute(const Kernel& query, const Job& job, Result& result);
void execute(const Call& query, const Job& job, Result& result);

}  // namespace abound::api
