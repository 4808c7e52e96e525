// One function to minimise over one region.
#pragma once

#include <mutex>

#include "solvers/inequality.h"
#include "solvers/optimization/quadratic/quadratic.h"
#include "solvers/region/model.h"
#include "solvers/region/search_space.h"

namespace abound::solvers::optimization {

// What one scalar constraint asks of its margin.
template <class Real>
struct Demand {
  Demand() = default;
  explicit Demand(const Inequality& constraint);
  static void fields(auto& self, auto& coder) {
    coder(self.allowed, self.surely_allowed, self.signs, self.is_strict);
  }

  // For some, and for all, numbers of the interval.
  bool may_hold(const Interval<Real>& margin) const {
    return is_strict ? margin.hi > Real(0.0) : overlaps(margin, allowed);
  }
  bool holds(const Interval<Real>& margin) const {
    return is_strict ? margin.lo() > Real(0.0) : is_within(margin, surely_allowed);
  }
  bool is_equation() const { return is_finite(allowed.hi); }
  bool is_exact() const { return is_zero(allowed); }
  // Where a local search aims the margin, so that this much rounding cannot hide that it holds.
  Interval<Real> target(const Real& noise) const {
    if (!is_equation()) return {-noise, Real(infinity)};
    const Real room = max(surely_allowed.hi - noise, surely_allowed.hi * 0.125);
    return {room, room};
  }

  // The closure of the true set lies between these.
  Interval<Real> allowed, surely_allowed;
  ir::Signs signs = ir::Signs::Any;
  bool is_strict = false;
};

// Output 0 of the function is the objective, and output 1 + k the margin of constraint k.
// Safe to use from several threads.
template <class Real>
class Problem {
 public:
  Problem(codegen::Compiler<Real>& compiler, ir::Function objective_and_margins,
          std::span<const Inequality> constraints, const Region<Real>& region,
          bool has_double_points);
  Problem(codegen::Compiler<Real>& compiler, ir::Function objective_and_margins,
          std::vector<Demand<Real>> its_demands, const Region<Real>& region,
          bool has_double_points);

  std::size_t variables() const { return space.variables(); }
  std::size_t constraints() const { return demands.size(); }
  // The function in scalar operations. Null if it is too large for that.
  const ir::Function* flat() const;
  // As ir::LowerOptions::blames describes.
  bool has_blames(const ir::Layout& layout) const { return layout.outputs > 1 + constraints(); }
  // A rough cost of bounding one box, in interval operations on doubles.
  std::size_t cost() const { return cost(model.for_boxes(), terms); }
  std::size_t cost(const codegen::Evaluator<Real>& evaluator, const Terms& its_terms) const {
    // The bounds go over each term some tens of times, and factor and invert a dense matrix.
    constexpr std::size_t per_term = 32;
    const bool is_dense = !its_terms.pairs.empty() && variables() <= max_dense_variables;
    const std::size_t dense = is_dense ? variables() : 0;
    return (evaluator.cost() + per_term * its_terms.size() * (1 + constraints()) +
            dense * dense * dense / 4) *
           slowdown<Real>();
  }

  const Model<Real> model;
  const SearchSpace<Real> space;
  const Terms terms, point_terms;
  std::vector<Demand<Real>> demands;           // One for each constraint.
  std::vector<std::uint32_t> exact_equations;  // The constraints that are.

 private:
  mutable std::mutex mutex_;
  mutable bool is_flattened_ = false;
  mutable std::optional<ir::Function> flat_;
};

}  // namespace abound::solvers::optimization
