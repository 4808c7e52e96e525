// prove: whether a claim holds on a region.
#pragma once

#include "api/queries/optimize.h"

namespace abound::api {

struct Prove {
  Inequality claim;
  Region region;                        // Empty for a claim about constants.
  std::vector<Inequality> constraints;  // The hypotheses.
  Options options;
  Origin origin;
};

// The verdict itself is the result's status. The value is the least margin of the claim.
struct Verdict final : Bracketing, Extremum {
  explicit Verdict(Extremum found) : Extremum(std::move(found)) {}

  void write_fields(Fields& out) const override;
  void write_text(TextWriter& out) const override;
  plot::Figure picture(const Illustrator& illustrator) const override;
  std::vector<Bracket*> brackets() override { return {&value}; }
  void absorb(const Bracketing& earlier) override;
  void round_points() override { round_point(); }
};

void execute(const Prove& query, const Job& job, Result& result);

}  // namespace abound::api
