#include "solvers/inequality.h"

#include <algorithm>

#include "ir/builder.h"
#include "runtime/rounding.h"

namespace abound::solvers {

bool has_exact_equation(std::span<const Inequality> constraints) {
  return std::ranges::any_of(constraints, &Inequality::is_exact_equation);
}

std::optional<ir::Fault> first_fault(const ir::Function& function,
                                     std::span<const Inequality> constraints) {
  std::optional<ir::Fault> fault = ir::first_fault(function);
  for (const Inequality& each : constraints) {
    if (!fault) fault = ir::first_fault(each.margin);
  }
  return fault;
}

ir::Function with_margins(const ir::Function& function, std::span<const Inequality> constraints) {
  runtime::RoundNearest for_builder;
  ir::Builder builder;
  auto variables = builder.variables_like(function);
  auto results = builder.inline_call(function, variables);
  std::int64_t outputs = ir::element_count(function.shape);
  for (const Inequality& constraint : constraints) {
    auto margins = builder.inline_call(constraint.margin, variables);
    results.insert(results.end(), margins.begin(), margins.end());
    outputs += ir::element_count(constraint.margin.shape);
  }
  return builder.finish(std::move(results), {outputs});
}

}  // namespace abound::solvers
