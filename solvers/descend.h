// Majorization-minimization: optimisers that step to the minimum of a proven upper bound, and so
// need no learning rate.
#pragma once

#include "solvers/search.h"

namespace abound::solvers {

enum class DescentMethod : std::uint8_t {
  SafeRate,         // Along a direction.
  SafeCombination,  // The same with one rate for each variable tensor.
  Direct,           // Anywhere in a box around the point. For few variables.
};

enum class Direction : std::uint8_t { Gradient, Momentum, Adam };

struct DescentOptions {
  DescentMethod method = DescentMethod::SafeRate;
  Direction direction = Direction::Gradient;  // The direct method has none.
  std::int64_t steps = 100;
  runtime::Bilinear bilinear = runtime::Bilinear::Auto;
};

template <class Real>
struct DescentResult : Outcome {
  // The loss at each iterate, the start first. No upper end is above the one before it.
  // Fewer than steps + 1 if the budget ran out, or if no further step can be proven to help.
  std::vector<Interval<Real>> losses;
  std::vector<Real> point;
};

// `start` has one finite number for each flat variable. Throws ir::Error unless the loss is proven
// to have a finite value there; every iterate then has one too. If the time is up before that is
// known, the one loss is the whole line.
template <class Real>
DescentResult<Real> descend(codegen::Compiler<Real>& compiler, const ir::Function& loss,
                            std::vector<Real> start, const DescentOptions& options,
                            const Settings& settings);

}  // namespace abound::solvers
