#include "solvers/optimization/local/witness.h"

namespace abound::solvers::optimization {
namespace {

constexpr int most_steps = 8;

}  // namespace

template <class Real>
Witness<Real>::Witness(const Problem<Real>& problem)
    : problem_(problem),
      sampler_(problem, true),
      margins_(problem),
      newton_(problem.point_terms),
      krawczyk_(problem) {}

template <class Real>
Real Witness<Real>::scale(std::size_t variable) const {
  return min(width(problem_.space.inner[variable]), max(abs(point_[variable]), Real(1.0)));
}

// The box of a proof needs room, from the inequalities and from the ends. But the equations may
// also hold a variable at an end, so that is tried first.
template <class Real>
void Witness<Real>::seek(std::span<const Real> start, Incumbent<Real>& best) {
  if (start.size() > max_dense_variables) return;
  if (problem_.exact_equations.empty()) {
    point_.assign(start.begin(), start.end());
    project(1, false, best);
    return;
  }
  for (const double safety : {0x1p4, 0x1p12, 0x1p22}) {
    bool is_near = false;
    for (const bool leaves_ends : {false, true}) {
      point_.assign(start.begin(), start.end());
      if (!project(safety, leaves_ends, best)) continue;
      if (prove(best)) return;
      is_near = true;
    }
    if (!is_near) return;
  }
}

// Takes the shortest steps to the linearised constraints, until they are met.
template <class Real>
bool Witness<Real>::project(double safety, bool leaves_ends, Incumbent<Real>& best) {
  using I = Interval<Real>;
  const std::size_t n = point_.size();
  const Real room = problem_.space.witness_spacing() * safety;
  const Quadratic<Real> level(problem_.point_terms);
  std::vector<I> allowed = problem_.space.inner, offsets(n);
  for (std::size_t i = 0; i < n && leaves_ends; ++i) {
    const Real rim = min(room * max(abs(point_[i]), scale(i)), width(allowed[i]) * 0.25);
    allowed[i] = {allowed[i].neg_lo - rim, allowed[i].hi - rim};
    if (is_empty(allowed[i])) allowed[i] = problem_.space.inner[i];
  }
  std::vector<LinearConstraint<Real>> constraints;
  for (int step = 0; step < most_steps; ++step) {
    const std::span<Real> sample = sampler_.add();
    for (std::size_t i = 0; i < n; ++i) {
      for (const Real& end : {allowed[i].lo(), allowed[i].hi}) {
        if (!leaves_ends && abs(point_[i] - end) <= room * scale(i)) point_[i] = end;
      }
      sample[i] = clamp(point_[i], allowed[i]);
    }
    const Batch<Real>& samples = sampler_.run(best);
    if (!samples.is_defined(0)) return false;
    margins_.load(samples, 0);
    for (std::size_t i = 0; i < n; ++i) {
      point_[i] = samples.center(0, i);
      offsets[i] = intersect(allowed[i] - I::point(point_[i]), I{scale(i), scale(i)});
    }
    if (margins_.are_met() && (step > 0 || problem_.exact_equations.empty())) return true;
    constraints.clear();
    for (std::size_t k = 0; k < margins_.size(); ++k)
      constraints.push_back(margins_.constraint(k, safety));
    keep_most_pressing(constraints, n);
    if (newton_.solve(level, constraints, offsets) != NewtonStep<Real>::Result::Found)
      return margins_.are_met();
    for (std::size_t i = 0; i < n; ++i) point_[i] = point_[i] + newton_.step[i];
  }
  return false;
}

// True also if the point that is proven to exist is no better than the incumbent.
template <class Real>
bool Witness<Real>::prove(Incumbent<Real>& best) {
  using I = Interval<Real>;
  const SearchSpace<Real>& space = problem_.space;
  const std::size_t n = point_.size();
  std::vector<I> box(n);
  std::vector<Real> weights(n);
  for (std::size_t i = 0; i < n; ++i) {
    box[i] = space.is_pinned(i) ? space.outer[i] : I::point(point_[i]);
    const Real room = min(point_[i] + space.inner[i].neg_lo, space.inner[i].hi - point_[i]);
    // A variable close to an end moves only if no other can.
    weights[i] = room > Real(0.0) ? max(min(room, scale(i)), scale(i) * 0x1p-16) : Real(0.0);
  }
  if (!krawczyk_.enclose(box, weights, space.outer)) return false;
  batch_.boxes.resize(n, 1);
  for (std::size_t i = 0; i < n; ++i) {
    if (!space.is_pinned(i) && !is_within(box[i], space.inner[i])) return false;
    point_[i] = space.witness_near(i, midpoint(box[i]));
    box[i] = hull(box[i], I::point(point_[i]));
    batch_.boxes.set(0, i, box[i], point_[i]);
  }
  batch_.evaluate(problem_.model.for_values());
  if (!batch_.is_defined(0)) return false;
  for (std::size_t k = 0; k < problem_.constraints(); ++k) {
    if (!krawczyk_.is_solved(k) && !problem_.demands[k].holds(batch_.range(0, 1 + k))) return false;
  }
  if (batch_.range(0).hi < best.value.hi) best.take(batch_.range(0), point_, std::move(box));
  return true;
}

template class Witness<double>;
template class Witness<BigFloat>;

}  // namespace abound::solvers::optimization
