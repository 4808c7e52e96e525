// One function to minimise, and its evaluation on boxes and at points.
#pragma once

#include <map>

#include "solvers/optimization/domain.h"
#include "solvers/optimization/quadratic.h"

namespace abound::solvers::optimization {

// Output 0 of the function is the objective, and output 1 + k the margin of constraint k.
// Safe to use from several threads.
template <class Real>
class Problem {
 public:
  Problem(codegen::Compiler<Real>& compiler, ir::Function objective_and_margins,
          std::vector<bool> strict_constraints, const Region<Real>& region,
          bool has_double_points = false);

  std::size_t variables() const { return domain.variables(); }
  std::size_t constraints() const { return strict_.size(); }
  // Whether a constraint holds if its margin is this.
  bool admits(std::size_t constraint, const Real& margin) const {
    return strict_[constraint] ? margin > Real(0.0) : margin >= Real(0.0);
  }
  // A rough cost of bounding one box, in interval operations on doubles.
  std::size_t cost() const {
    std::size_t dense = terms.pairs.empty() || variables() > max_dense_variables ? 0 : variables();
    return (model.cost() + 32 * terms.size() * (1 + constraints()) + dense * dense * dense / 4) *
           slowdown<Real>();
  }
  // Whether cutting this variable can help to tell where the function has a value.
  bool is_guarded(std::size_t variable) const;
  // Compiled at the first request. Null if it would pass a limit.
  const codegen::Enclosure<Real>* enclosure(int degree, ir::Method method) const;

 private:
  const codegen::Enclosure<Real>& compile_model();

  codegen::Compiler<Real>& compiler_;
  std::vector<bool> strict_;
  mutable std::once_flag guarded_once_;
  mutable std::vector<bool> guarded_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<int, ir::Method>, const codegen::Enclosure<Real>*> enclosures_;

 public:
  const ir::Function function;
  const Domain<Real> domain;
  // Of degree 2, or less if the function is too large for that.
  const codegen::Enclosure<Real>& model;
  const Terms terms;
};

// Boxes and what an enclosure says about them.
template <class Real>
class Batch {
 public:
  void evaluate(const codegen::Enclosure<Real>& enclosure) {
    layout_ = &enclosure.layout();
    enclosure.evaluate(boxes, slots);
  }

  const ir::Layout& layout() const { return *layout_; }
  const Real& center(std::size_t box, std::size_t variable) const {
    return boxes.center[variable * boxes.count + box];
  }
  Interval<Real> side(std::size_t box, std::size_t variable) const {
    std::size_t at = variable * boxes.count + box;
    return Interval<Real>::between(boxes.lo[at], boxes.hi[at]);
  }
  Interval<Real> coefficient(std::size_t box, std::size_t term, std::size_t output = 0) const {
    return slots.at(box, layout_->coefficient_slot(output, term));
  }
  Interval<Real> range(std::size_t box, std::size_t output = 0) const {
    return slots.at(box, layout_->range_slot(output));
  }
  bool is_defined(std::size_t box) const { return faults(box).hi == Real(0.0); }
  bool is_undefined(std::size_t box) const { return faults(box).neg_lo < Real(0.0); }
  // For a box that is not proven defined: a fault that is sure, or else one that is possible.
  const ir::Fault& fault(std::size_t box) const {
    Real number = is_undefined(box) ? faults(box).lo() : faults(box).hi;
    return layout_->faults[static_cast<std::size_t>(roughly(number)) - 1];
  }

  codegen::Boxes<Real> boxes;
  codegen::Slots<Real> slots;

 private:
  Interval<Real> faults(std::size_t box) const { return slots.at(box, layout_->fault_slot()); }

  const ir::Layout* layout_ = nullptr;
};

// The best point that is proven to lie in the region, to have a value and to be feasible.
template <class Real>
struct Incumbent {
  bool exists() const { return value.hi < Real(infinity); }

  Interval<Real> value = Interval<Real>::whole();
  std::vector<Real> point;
  // Of the constraints, from the last descent that led to an incumbent. May be empty.
  std::vector<Real> multipliers;
};

// Evaluates the model at points, where its coefficients are the value, the gradient and half the
// Hessian. A pinned variable keeps its whole side.
template <class Real>
class Sampler {
 public:
  explicit Sampler(const Problem<Real>& problem) : problem_(problem) {}

  // Room for the coordinates of one more point, valid until the next call.
  std::span<Real> add() {
    std::size_t n = problem_.variables();
    points_.resize(++count_ * n);
    return std::span(points_).last(n);
  }
  std::size_t size() const { return count_; }
  // Evaluates and forgets the points, in the order of their adding, and updates `best`.
  const Batch<Real>& run(Incumbent<Real>& best);

 private:
  const Problem<Real>& problem_;
  std::size_t count_ = 0;
  std::vector<Real> points_;
  Batch<Real> batch_;
};

// Makes the center of a box the incumbent if it qualifies. The callable gives a range of each
// output at that point.
template <class Real, class Values>
bool offer(const Problem<Real>& problem, const Batch<Real>& batch, std::size_t box,
           const Values& values, Incumbent<Real>& best) {
  if (!(values(0).hi < best.value.hi) || !batch.is_defined(box)) return false;
  for (std::size_t k = 0; k < problem.constraints(); ++k) {
    if (!problem.admits(k, values(1 + k).lo())) return false;
  }
  for (std::size_t i = 0; i < problem.variables(); ++i) {
    if (problem.domain.witness_near(i, batch.center(box, i)) != batch.center(box, i)) return false;
  }
  // Nothing that can be cancelled comes between the value and its point.
  Interval<Real> value = values(0);
  best.point.resize(problem.variables());
  for (std::size_t i = 0; i < problem.variables(); ++i) best.point[i] = batch.center(box, i);
  best.value = std::move(value);
  return true;
}

// Subdivides the region, with a modest budget, to prove that the function has a value on all of it.
// Returns a possible fault if that fails, and throws if it turns out to have a value nowhere.
template <class Real>
std::optional<ir::Fault> find_doubt(const Problem<Real>& problem, const Settings& settings);

}  // namespace abound::solvers::optimization
