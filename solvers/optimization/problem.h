// One function to minimise over one region.
#pragma once

#include "solvers/optimization/quadratic/quadratic.h"
#include "solvers/region/model.h"
#include "solvers/region/search_space.h"

namespace abound::solvers::optimization {

// Output 0 of the function is the objective, and output 1 + k the margin of constraint k.
// Safe to use from several threads.
template <class Real>
class Problem {
 public:
  Problem(codegen::Compiler<Real>& compiler, ir::Function objective_and_margins,
          std::vector<bool> strict_constraints, const Region<Real>& region, bool has_double_points)
      : model(compiler, std::move(objective_and_margins), region),
        space(region, has_double_points),
        terms(model.for_boxes().layout()),
        point_terms(model.for_points().layout()),
        strict_(std::move(strict_constraints)) {}

  std::size_t variables() const { return space.variables(); }
  std::size_t constraints() const { return strict_.size(); }
  // Whether a constraint holds if its margin is this.
  bool admits(std::size_t constraint, const Real& margin) const {
    return strict_[constraint] ? margin > Real(0.0) : margin >= Real(0.0);
  }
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

 private:
  std::vector<bool> strict_;
};

}  // namespace abound::solvers::optimization
