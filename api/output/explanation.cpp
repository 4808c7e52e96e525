#include "api/output/explanation.h"

#include <fmt/core.h>

#include <cmath>

#include "api/output/notation.h"
#include "api/output/words.h"
#include "ir/limits.h"

namespace abound::api {
namespace {

using solvers::Stall;
using solvers::Stop;

// "near x = 0.5, y = 1", or "towards x = inf".
std::string place_text(const QueryView& query, const Stall& stall) {
  constexpr std::size_t most_coordinates = 4;
  const bool is_far =
      !std::ranges::all_of(stall.place, [](const Bracket& side) { return is_bounded(side); });
  std::string text;
  for (std::size_t v = 0, shown = 0; v < stall.place.size(); ++v) {
    const Bracket& side = stall.place[v];
    if (is_far && is_bounded(side)) continue;
    if (shown++ == most_coordinates) {
      text += ", …";
      break;
    }
    std::string value = solvers::is_finite(side.hi) ? "-inf" : "inf";
    // Cuts towards a pole at 0 may end a little short of it.
    const bool is_near_zero = mignitude(side) <= width(side) * 2.0;
    if (is_bounded(side)) {
      value = is_near_zero && (contains_zero(side) || magnitude(side) < 1e-30)
                  ? "0"
                  : decimal(midpoint(side), fewest_digits, runtime::Rounding::Nearest);
    }
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ",
                        flat_name(query.function.variables, v), value);
  }
  return text.empty() ? "" : (is_far ? " towards " : " near ") + text;
}

// "the subtraction at 3:14"
std::string operation_text(const Stall& stall) {
  if (stall.operation.empty()) return "the expression";
  if (stall.location.line == 0) return stall.operation;
  if (stall.location.column == 0) {
    return fmt::format("{} at line {}", stall.operation, stall.location.line);
  }
  return fmt::format("{} at {}:{}", stall.operation, stall.location.line, stall.location.column);
}

std::string advice_on_rounding(const QueryView& query, const Stall& stall) {
  const std::string more = fmt::format("precision={}", std::max(128, 2 * stall.precision));
  const bool can_have_more = 2 * stall.precision <= ir::limits::precision;
  if (query.form.subject == QueryForm::Subject::Claim) {
    return "if the sides touch there, leave a little room between them" +
           (can_have_more ? "; if the margin is only tiny, try " + more : "");
  }
  if (query.options.rtol && !query.options.tol && !query.options.precision) {
    return "no rtol can be met if the value is exactly 0: give tol as well, or else try " + more;
  }
  return can_have_more ? "try " + more + ", or ask for less" : "ask for less";
}

Explanation explain_stall(const QueryView& query, const Stall& stall) {
  const std::string operation = operation_text(stall), place = place_text(query, stall);
  const std::string culprit = stall.operation.empty() ? "" : ", in " + operation;
  switch (stall.cause) {
    case Stall::Cause::Rounding:
      return {fmt::format("rounding at precision={} loses too much{}{}", stall.precision, place,
                          culprit),
              advice_on_rounding(query, stall)};
    case Stall::Cause::Overflow:
      return {operation + " overflows" + place,
              stall.precision == double_bits ? "try precision=64, whose numbers have more room"
                                             : "rescale the expression, or take its logarithm"};
    case Stall::Cause::Singularity:
      return {operation + " has no finite bound" + place, "keep the region away from there"};
    case Stall::Cause::Jump:
      return {operation + " jumps" + place + ", and no box there is clear of the jump",
              "split the region at the jump, and write each side without it"};
    case Stall::Cause::InfiniteEnd:
      return {"no bound is narrow enough" + place + culprit,
              "end the region at a number, or substitute a variable that has a finite range"};
    case Stall::Cause::UnknownConstant:
      return {operation + " leaves a constant too uncertain" + place,
              "ask for less, or make the constant a variable"};
    case Stall::Cause::Constraints:
      return {"no point" + place + " is proven to meet the constraints, nor can all be ruled out",
              "leave a little room between the constraints, or solve one for a variable"};
    case Stall::Cause::Divergence:
      return {"the integral diverges" + place + ": " + stall.operation};
    case Stall::Cause::Cluster:
      return {"no solution" + place + " is proven unique, nor can all be ruled out",
              "there may be a multiple root, a curve of solutions, a pole or a jump"};
    case Stall::Cause::Edge:
      return {"the solution" + place + " is too close to an end or a constraint to tell its side",
              "leave a little more room there"};
    case Stall::Cause::ManySolutions:
      return {"there are too many solutions to list", "ask for those of a smaller region"};
    case Stall::Cause::Doubles:
      return {"the result is in doubles, which are too far apart" + place,
              "try precision=128, or ask for less"};
    case Stall::Cause::HugeValue:
      return {"the value passes the largest double" + place,
              "it may be infinite; if not, try precision=64, whose numbers have more room"};
  }
  __builtin_unreachable();
}

Explanation explain_stop(const QueryView& query, const Result& result) {
  switch (result.outcome.stop) {
    case Stop::Timeout:
      return {fmt::format("the time ran out (timeout={})",
                          query.options.timeout.value_or(Options::default_timeout))};
    case Stop::Interrupt:
      return {"interrupted"};
    case Stop::Memory:
      return {fmt::format("the search filled its memory (memory={:.3g} GiB)",
                          std::ldexp(static_cast<double>(query.options.memory), -30))};
    case Stop::None:  // Only of method=sharp.
      return {"the remainder has no finite bound, as at a pole, a 0/0 or a kink at the center"};
    case Stop::Precision:
      break;
  }
  if (result.stall) return explain_stall(query, *result.stall);
  return {fmt::format("more work at precision={} cannot narrow this", result.precision)};
}

}  // namespace

Explanation explain(const QueryView& query, const Result& result) {
  Explanation explanation = explain_stop(query, result);
  const bool is_in_constraints = result.outcome.lacks_point ||
                                 (result.stall && result.stall->cause == Stall::Cause::Constraints);
  if (is_in_constraints && solvers::has_exact_equation(query.constraints)) {
    explanation.advice =
        "if the equations depend on each other, drop one, or allow an error with within=1e-8";
  }
  const Stop stop = result.outcome.stop;
  if (explanation.advice.empty() && !query.options.checkpoint.empty() && !result.failure_to_save &&
      stop != Stop::Precision) {
    explanation.advice = fmt::format("run it again{} to go on from its checkpoint",
                                     stop == Stop::Memory ? " with more memory" : "");
  }
  return explanation;
}

std::string missing_digits(const Options& options, const Bracket& x) {
  if (width(x) <= mignitude(x) * solvers::significant_width) return "";
  if (contains_zero(x)) return "no digit is certain: the value may be 0";
  const auto digits = static_cast<int>(std::log10(solvers::roughly(mignitude(x) / width(x)) + 1));
  if (digits == 0) return "no digit is certain; rtol asks for some";
  if (options.tol || options.rtol) return "";
  return fmt::format("only {} certain; rtol asks for more",
                     counted(digits, "digits") + (digits == 1 ? " is" : " are"));
}

}  // namespace abound::api
