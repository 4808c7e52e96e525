// What one query found. JSON, text and pictures are all made from this value.
#pragma once

#include "api/brackets.h"
#include "solvers/diagnosis.h"

namespace abound::api {

class Fields;
class Illustrator;
class TextWriter;
struct Job;
namespace plot {
struct Figure;
struct Search;
}  // namespace plot

// The part of a result that depends on the kind of query, and how it is shown.
class Answer {
 public:
  virtual ~Answer() = default;

  virtual void write_fields(Fields& out) const = 0;
  virtual void write_text(TextWriter& out) const = 0;
  // Throws ir::Error if it has none.
  virtual plot::Figure picture(const Illustrator& illustrator) const = 0;
};

struct Result {
  bool met_goal() const {
    using enum solvers::Status;
    return outcome.status == Ok || outcome.status == Infeasible || outcome.status == Proved;
  }
  // Each query's header says which class its answer has. Throws std::bad_cast for another.
  template <class Kind>
  const Kind& as() const {
    return dynamic_cast<const Kind&>(*answer);
  }

  int precision = double_bits;  // Of the numbers in the answer.
  solvers::Outcome outcome;
  // The possible fault lies only where the constraints fail, and is worth no warning.
  bool is_fault_excluded = false;
  std::optional<solvers::Stall> stall;  // With Stop::Precision, if there was time to find out.
  bool used_jit = false;
  double seconds = 0;
  bool has_resumed = false;
  std::optional<ir::Error> failure_to_save;  // The last time, when the search had stopped.
  // For each flat variable, brackets of the two ends of its region.
  Brackets lower_ends, upper_ends;
  // Empty unless a trace or a picture may want it.
  std::vector<solvers::Progress> history;
  std::shared_ptr<const Answer> answer;
};

}  // namespace abound::api
