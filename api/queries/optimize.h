// minimize, maximize and range: the extreme values of a scalar function.
#pragma once

#include "api/bracketing.h"
#include "api/clauses.h"

namespace abound::api {

struct Minimize {
  ir::Function function;
  Region region;
  std::vector<Inequality> constraints;
  Options options;
  Origin origin;
};

struct Maximize {
  ir::Function function;
  Region region;
  std::vector<Inequality> constraints;
  Options options;
  Origin origin;
};

struct Range {
  ir::Function function;
  Region region;
  std::vector<Inequality> constraints;
  Options options;
  Origin origin;
};

// What one search by branch and bound found.
struct Extremum {
  template <class Real, class Found>
  static Extremum of(bool is_maximum, const Interval<Real>& value, Found& found) {
    Extremum extremum{is_maximum, to_bracket(value), std::nullopt, found.boxes,
                      std::move(found.kept)};
    if (found.point) extremum.point.emplace(found.point->begin(), found.point->end());
    if (found.box) extremum.box = to_brackets<Real>(*found.box);
    return extremum;
  }

  void absorb(const Extremum& earlier);
  void round_point();
  // "  at x = 1 (12 boxes)", with `lead` for "  at".
  void write_point(TextWriter& out, const std::string& lead) const;
  plot::Search drawn(const char* name, const std::vector<solvers::Progress>& history) const;

  bool is_maximum = false;
  Bracket value;
  std::optional<std::vector<BigFloat>> point;
  std::size_t boxes = 0;
  std::vector<solvers::KeptBox> kept;
  solvers::Surroundings<BigFloat> box;
};

// The answer to Minimize and to Maximize.
struct Optimum final : Bracketing, Extremum {
  explicit Optimum(Extremum found) : Extremum(std::move(found)) {}

  void write_fields(Fields& out) const override;
  void write_text(TextWriter& out) const override;
  plot::Figure picture(const Illustrator& illustrator) const override;
  std::vector<Bracket*> brackets() override { return {&value}; }
  void absorb(const Bracketing& earlier) override;
  void round_points() override { round_point(); }
};

// The answer to Range.
struct Extremes final : Bracketing {
  void write_fields(Fields& out) const override;
  void write_text(TextWriter& out) const override;
  plot::Figure picture(const Illustrator& illustrator) const override;
  std::vector<Bracket*> brackets() override { return {&minimum.value, &maximum.value}; }
  void absorb(const Bracketing& earlier) override;
  void round_points() override;

  Extremum minimum, maximum;
};

void execute(const Minimize& query, const Job& job, Result& result);
void execute(const Maximize& query, const Job& job, Result& result);
void execute(const Range& query, const Job& job, Result& result);

}  // namespace abound::api
