#include "solvers/integration/integrand.h"

#include <cmath>

#include "solvers/integration/derivative_bounds.h"

namespace abound::solvers::integration {
namespace {

template <class Real>
std::optional<CompiledSwitches<Real>> compile_switches(codegen::Compiler<Real>& compiler,
                                                       const ir::Function& function) {
  std::optional<Switches> switches = find_switches(function);
  if (!switches) return std::nullopt;
  auto compile = [&](const ir::Function& each, int degree) -> const codegen::Evaluator<Real>& {
    return compiler.compile(each, {.degree = degree, .reader = ir::Reader::Solver});
  };
  return CompiledSwitches<Real>{std::move(switches->nodes), compile(switches->arguments, 2),
                                compile(switches->forced, 0)};
}

}  // namespace

template <class Real>
Integrand<Real>::Integrand(codegen::Compiler<Real>& compiler, const ir::Function& scalar,
                           const codegen::Evaluator<Real>& compiled_values, int degree,
                           runtime::Bilinear products, const Region<Real>& limits,
                           const Settings& search_settings)
    : function(scalar),
      bilinear(products),
      values(compiled_values),
      // They only bound a rule's error, and in long numbers would cost as much as many nodes.
      derivatives(compiler.compile_roughly(
          summands(function), lower_options(degree, ir::Method::Derivatives, bilinear))),
      switches(compile_switches(compiler, function)),
      ends(function, limits),
      settings(search_settings),
      rules(GaussRules<Real>::shared()),
      region(limits),
      epsilon(power_of_half<Real>(bits_of<Real>())) {
  const double doubling = std::pow(2.0, region.size() - 1.0);
  rough_budget = std::min(doubling * doubling, 1.0 * slice_nodes<Real>());
  // Beside nodes in long numbers, the derivatives of further cells are cheap.
  const double nodes_per_degree = std::is_same_v<Real, double> ? 32 : 8;
  panel_budget =
      std::min(doubling * nodes_per_degree * derivatives.layout().degree, most_nodes<Real>);
}

template struct Integrand<double>;
template struct Integrand<BigFloat>;

}  // namespace abound::solvers::integration
