#include "solvers/optimization/problem.h"

#include "solvers/limits/behaviour.h"

namespace abound::solvers::optimization {

template <class Real>
Demand<Real>::Demand(const Inequality& constraint)
    : allowed{Real(0.0), Real(infinity)},
      surely_allowed(allowed),
      signs(constraint.signs()),
      is_strict(constraint.strict) {
  if (!constraint.within) return;
  const Interval<Real> room = constraint.within->to_interval<Real>();
  allowed = {room.hi, room.hi};
  surely_allowed = {room.lo(), room.lo()};
}

namespace {

template <class Real>
std::vector<Demand<Real>> demands_of(std::span<const Inequality> constraints) {
  std::vector<Demand<Real>> demands;
  for (const Inequality& each : constraints) {
    demands.insert(demands.end(), ir::element_count(each.margin.shape), Demand<Real>(each));
  }
  return demands;
}

}  // namespace

template <class Real>
Problem<Real>::Problem(codegen::Compiler<Real>& compiler, ir::Function objective_and_margins,
                       std::span<const Inequality> constraints, const Region<Real>& region,
                       bool has_double_points)
    : Problem(compiler, std::move(objective_and_margins), demands_of<Real>(constraints), region,
              has_double_points) {}

template <class Real>
Problem<Real>::Problem(codegen::Compiler<Real>& compiler, ir::Function objective_and_margins,
                       std::vector<Demand<Real>> its_demands, const Region<Real>& region,
                       bool has_double_points)
    : model(compiler, std::move(objective_and_margins), region),
      space(region, has_double_points),
      terms(model.for_boxes().layout()),
      point_terms(model.for_points().layout()),
      demands(std::move(its_demands)) {
  for (std::uint32_t k = 0; k < demands.size(); ++k) {
    if (demands[k].is_exact()) exact_equations.push_back(k);
  }
}

template <class Real>
const ir::Function* Problem<Real>::flat() const {
  const std::lock_guard lock(mutex_);
  if (!is_flattened_) flat_ = limits::flattened(model.function());
  is_flattened_ = true;
  return flat_ ? &*flat_ : nullptr;
}

template struct Demand<double>;
template struct Demand<BigFloat>;
template class Problem<double>;
template class Problem<BigFloat>;

}  // namespace abound::solvers::optimization
