#include "api/output/fields.h"

#include "api/output/explanation.h"
#include "api/output/notation.h"

namespace abound::api {
namespace {

// In the order of solvers::Status and solvers::Stop.
constexpr const char* status_names[] = {"ok",     "budget",  "infeasible",
                                        "proved", "refuted", "unknown"};
constexpr const char* stop_names[] = {"none", "timeout", "interrupt", "memory", "precision"};

}  // namespace

void Fields::write_result(const std::string& file) {
  const solvers::Outcome& outcome = result.outcome;
  text("query", query.form.keyword);
  text("file", file);
  integer("line", query.origin.location.line);
  text("status", status_names[static_cast<int>(outcome.status)]);
  if (!result.met_goal() && outcome.stop != solvers::Stop::None) {
    text("reason", stop_names[static_cast<int>(outcome.stop)]);
    const auto [cause, advice] = explain(query, result);
    text("message", advice.empty() ? cause : cause + "; " + advice);
  }
  flag("defined", !outcome.possible_fault);
  text("engine", result.used_jit ? "jit" : "interp");
  number("seconds", result.seconds);
  if (!query.options.checkpoint.empty()) flag("resumed", result.has_resumed);
  result.answer->write_fields(*this);
  if (!query.options.trace) return;
  list("trace", result.history.size(), [&](std::size_t i) {
    object(nullptr, [&] {
      integer(query.form.unit_of_work, result.history[i].work);
      interval("bracket", result.history[i].bracket);
    });
  });
}

void Fields::interval(Name name, const Interval<double>& value) {
  list(name, 2, [&](std::size_t end) { number(nullptr, end == 0 ? value.lo() : value.hi); });
}

void Fields::bracket(Name name, const Bracket& value) {
  if (result.precision == double_bits) return interval(name, runtime::convert<double>(value));
  const int digits = digits_for(result.precision);
  wide_interval(name, decimal(value.lo(), digits, runtime::Rounding::Down),
                decimal(value.hi, digits, runtime::Rounding::Up));
}

void Fields::region(Name name, const Bracket& side) {
  if (result.precision == double_bits) return bracket(name, side);
  wide_interval(name, decimal(side.lo(), exact_digits(), runtime::Rounding::Up),
                decimal(side.hi, exact_digits(), runtime::Rounding::Down));
}

void Fields::element(Name name, const Brackets& row, std::size_t i) {
  if (result.precision > double_bits) return bracket(name, row[i]);
  interval(name, row.doubles(i));
}

void Fields::brackets(Name name, const Brackets& row) {
  list(name, row.size(), [&](std::size_t i) { element(nullptr, row, i); });
}

void Fields::coordinate(Name name, const BigFloat& value) {
  if (result.precision > double_bits) return wide_coordinate(name, value);
  number(name, value.to_double(runtime::Rounding::Nearest));
}

void Fields::point(Name name, const std::optional<std::vector<BigFloat>>& found) {
  if (found) list(name, found->size(), [&](std::size_t v) { coordinate(nullptr, (*found)[v]); });
}

void Fields::box(Name name, const solvers::Surroundings<BigFloat>& sides) {
  if (sides) list(name, sides->size(), [&](std::size_t v) { bracket(nullptr, (*sides)[v]); });
}

void Fields::monomial(const ir::Monomial& term, std::size_t variables) {
  std::vector<int> numbers;
  if (is_sparse) {
    for (const auto& [variable, power] : term) {
      numbers.insert(numbers.end(), power, static_cast<int>(variable));
    }
  } else {
    numbers = ir::dense_powers(term, variables);
  }
  list(is_sparse ? "factors" : "powers", numbers.size(),
       [&](std::size_t i) { integer(nullptr, numbers[i]); });
}

void Fields::shape(const ir::Shape& extents) {
  list("shape", extents.size(), [&](std::size_t axis) { integer(nullptr, extents[axis]); });
}

void Fields::variables() {
  const std::vector<ir::Parameter>& all = query.function.variables;
  list("variables", ir::element_count(all),
       [&](std::size_t v) { text(nullptr, flat_name(all, v)); });
}

}  // namespace abound::api
