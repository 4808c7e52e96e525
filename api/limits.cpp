#include "api/limits.h"

#include <fmt/core.h>

#include "api/output/notation.h"
#include "solvers/limits/landmarks.h"
#include "solvers/minimize.h"
#include "solvers/optimization/functions.h"

namespace abound::api {
namespace {

using namespace solvers::limits;

// The same from each side on which the function has values. Nothing if it has a value of its own.
std::optional<Number<double>> limit_at(const ir::Function& flat, const Number<double>& point,
                                       const solvers::Extent<double>& extent) {
  const double near = std::max(magnitude(point.value()), 1.0) * 0x1p-40;
  const GermAlgebra<double> algebra(Reach<double>(Interval<double>::point(near)), 8);
  if (behaviour<double>(flat, algebra, {0, point, 0}, {}).domain != Domain::Outside)
    return std::nullopt;
  std::optional<Number<double>> found;
  for (const int direction : {-1, 1}) {
    if (overlaps(point.value(), direction < 0 ? extent.lo : extent.hi)) continue;
    const auto [outputs, domain] = behaviour<double>(flat, algebra, {0, point, direction}, {});
    if (domain == Domain::Outside) continue;
    const std::optional<Number<double>> limit = algebra.limit(outputs[0]);
    if (domain == Domain::Unsure || !limit || (found && compare_numbers(*found, *limit) != 0))
      return std::nullopt;
    found = limit;
  }
  return found;
}

bool has_six_digits(const Number<double>& x) {
  return is_bounded(x.value()) && width(x.value()) <= magnitude(x.value()) * 0x1p-24;
}

// The function of a claim or of an equation is not the expression that the user wrote.
const char* function_in_words(const QueryForm& form) {
  if (form.subject == QueryForm::Subject::Claim) return "the margin";
  return form.subject == QueryForm::Subject::Equations ? "the difference of the sides" : "it";
}

std::string limits_of_one_variable(const ir::Function& flat, const solvers::Extent<double>& extent,
                                   const std::string& name) {
  constexpr std::size_t most_shown = 3;
  codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
  runtime::RoundUpward upward;
  std::string text;
  std::size_t shown = 0;
  for (const Number<double>& point :
       singular_points(flat, compiler.compile(flat, {.degree = 0}), extent)) {
    const std::optional<Number<double>> limit = limit_at(flat, point, extent);
    if (!limit || !has_six_digits(*limit) || !has_six_digits(point)) continue;
    runtime::RoundNearest for_printing;
    auto rounded = [](const Number<double>& x) {
      return decimal(BigFloat(midpoint(x.value())), fewest_digits, runtime::Rounding::Nearest);
    };
    text += fmt::format("{} the limit {} at {} = {}", text.empty() ? name + " has" : ", and",
                        rounded(*limit), flat.variables[0].name, rounded(point));
    if (++shown == most_shown) break;
  }
  return text;
}

}  // namespace

void note_limits(const Job& job, Result& result) {
  std::optional<ir::Fault>& fault = result.outcome.possible_fault;
  const ir::Function& function = job.query.function;
  if (!fault || result.is_fault_excluded || job.query.region.empty()) return;
  if (job.query.form.variables == QueryForm::Variables::Starts) return;
  job.settings.within_time([&] {
    try {
      const bool is_plain = ir::element_count(function.variables) == 1 && function.shape.empty();
      if (const auto flat = is_plain ? flattened(function) : std::nullopt) {
        fault->limit = limits_of_one_variable(*flat, box_of<double>(job.query).region[0],
                                              function_in_words(job.query.form));
      } else if (ir::has_removable_singularity(function)) {
        fault->limit = "a quotient in it has a limit where its divisor is 0";
      }
    } catch (const Unresolved&) {  // NOLINT(bugprone-empty-catch)
      // Two limits are too close to be told apart, and the warning does without.
    }
  });
}

Interval<double> range_by_search(const Job& job, std::size_t output) {
  solvers::Settings settings{.tolerance = {0.01, 0.0, false},
                             .deadline = job.settings.deadline,
                             .most_work = solvers::modest_work / 8,
                             .interrupt = job.settings.interrupt};
  codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
  const ir::Function function =
      solvers::optimization::output_of(job.query.function, static_cast<std::int64_t>(output));
  // It may take the caller's bits to see that an end has a value.
  const Box<double> box = box_of<double>(job.query);
  runtime::WorkingPrecision precision(double_bits);
  const auto found = solvers::range<double>(compiler, function, {}, box.region, settings);
  return {found.minimum.value.neg_lo, found.maximum.value.hi};
}

}  // namespace abound::api
