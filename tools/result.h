// What one query found. JSON, text and pictures are all made from this value.
#pragma once

#include <variant>

#include "frontend/query.h"
#include "solvers/search.h"

namespace abound::tools {

using runtime::BigFloat;
using runtime::Interval;
using QueryPointer = std::shared_ptr<const frontend::Query>;

inline constexpr int double_bits = runtime::WorkingPrecision::of_double;

// A BigFloat holds a double exactly, so one type serves every precision.
using Bracket = Interval<BigFloat>;

template <class Real>
Bracket to_bracket(const Interval<Real>& x) {
  return runtime::convert<BigFloat>(x);
}

// A row of brackets, which may be millions long and so stays in doubles if it was made in doubles.
class Brackets {
 public:
  Brackets() = default;
  // The slots of one box.
  explicit Brackets(codegen::Slots<double> slots) : narrow_(std::move(slots)) {}
  explicit Brackets(codegen::Slots<BigFloat> slots) : wide_(std::move(slots)) {}

  void push_back(const Interval<double>& x) { append(narrow_, x); }
  void push_back(const Bracket& x) { append(wide_, x); }

  std::size_t size() const { return narrow_.lo.size() + wide_.lo.size(); }
  Bracket operator[](std::size_t i) const {
    return wide_.lo.empty() ? to_bracket(narrow_.at(0, i)) : wide_.at(0, i);
  }
  // Rounded outward.
  Interval<double> doubles(std::size_t i) const {
    return wide_.lo.empty() ? narrow_.at(0, i) : runtime::convert<double>(wide_.at(0, i));
  }

 private:
  template <class Real>
  static void append(codegen::Slots<Real>& slots, const Interval<Real>& x) {
    slots.count = 1;
    slots.lo.push_back(x.lo());
    slots.hi.push_back(x.hi);
  }

  codegen::Slots<double> narrow_;
  codegen::Slots<BigFloat> wide_;
};

namespace answer {

using Point = std::optional<std::vector<BigFloat>>;

struct Enclosure {
  ir::Layout layout;
  Brackets slots;
  std::vector<double> center;
  std::vector<double> given;    // Near a call's given values, for pictures.
  std::optional<double> slack;  // What method=sharp has proven.
};

struct Kernel {
  ir::Layout layout;
};

struct Values {
  Brackets values;
  std::optional<ir::Rational> exact;  // Of a rational scalar.
};

struct Optimum {
  Bracket value;
  Point point;
  std::size_t boxes = 0;
  std::vector<solvers::KeptBox> kept;
};

struct Range {
  Optimum minimum, maximum;
};

// Its value is the least margin of the claim.
struct Verdict : Optimum {};

struct Integral {
  Bracket value;
  std::size_t cells = 0;
  double lowering_seconds = 0;
  std::vector<solvers::KeptBox> kept;
};

struct Jensen {
  Bracket expectation, gap;
  std::vector<solvers::Progress> by_degree;
};

struct Descent {
  Brackets losses;  // The start first.
  Brackets point;   // Each holds one number.
};

}  // namespace answer

struct Result {
  QueryPointer query;
  int precision = double_bits;
  solvers::Outcome outcome;
  bool used_jit = false;
  double seconds = 0;
  // For each flat variable, brackets of the two ends of its region.
  Brackets lower_ends, upper_ends;
  // Empty unless a trace or a picture may want it.
  std::vector<solvers::Progress> history;
  std::variant<answer::Enclosure, answer::Kernel, answer::Values, answer::Optimum, answer::Range,
               answer::Verdict, answer::Integral, answer::Jensen, answer::Descent>
      answer;

  bool met_goal() const {
    using enum solvers::Status;
    return outcome.status == Ok || outcome.status == Infeasible || outcome.status == Proved;
  }
};

// The statement that holds a query's expression and method: for a call, its kernel.
inline const frontend::Query& definition_of(const frontend::Query& query) {
  return query.kernel ? *query.kernel : query;
}

// What a search counts as it goes.
inline const char* unit_of_work(frontend::QueryKind kind) {
  if (kind == frontend::QueryKind::Integrate) return "cells";
  return kind == frontend::QueryKind::Descend ? "steps" : "boxes";
}

}  // namespace abound::tools
