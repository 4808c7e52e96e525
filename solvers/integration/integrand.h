// A function as the adaptive rules see it. All threads share it.
#pragma once

#include "solvers/integration/ends.h"
#include "solvers/integration/gauss.h"
#include "solvers/integration/jumps.h"

namespace abound::solvers::integration {

inline ir::LowerOptions lower_options(int degree, ir::Method method, runtime::Bilinear bilinear) {
  return {degree, method, bilinear, ir::Reader::Solver, /*mixed=*/false};
}

// How many nodes are evaluated between looks at the clock.
template <class Real>
std::size_t slice_nodes() {
  return std::is_same_v<Real, double>
             ? 1 << 14
             : std::clamp((1 << 17) / bits_of<Real>(), max_gauss_order, 512);
}
// No rule has more nodes: about a second's work.
template <class Real>
constexpr double most_nodes = std::is_same_v<Real, double> ? 1 << 26 : 1 << 19;

template <class Real>
struct Integrand {
  // `degree` is that of the highest derivative to bound.
  Integrand(codegen::Compiler<Real>& compiler, const ir::Function& scalar,
            const codegen::Evaluator<Real>& compiled_values, int degree, runtime::Bilinear products,
            const Region<Real>& limits, const Settings& search_settings);

  const ir::Function& function;
  runtime::Bilinear bilinear;
  const codegen::Evaluator<Real>& values;          // Degree 0.
  const codegen::Evaluator<Real>& derivatives;     // Method::Derivatives of the summands.
  std::optional<CompiledSwitches<Real>> switches;  // Absent if it has no jumps to follow.
  Ends<Real> ends;
  const Settings& settings;
  std::shared_ptr<const GaussRules<Real>> rules;
  const Region<Real>& region;
  Real epsilon;         // The relative size of a rounding error.
  double panel_budget;  // The most nodes that are cheaper than cutting the cell.
  double rough_budget;  // The most nodes for a cell that will probably be cut.
  // So far, in interval operations on Reals.
  mutable std::atomic<std::size_t> work = 0;
};

}  // namespace abound::solvers::integration
