// The problem at single points.
#pragma once

#include "solvers/optimization/local/incumbent.h"

namespace abound::solvers::optimization {

// Evaluates the model at points, where its coefficients are the value, the gradient and half the
// Hessian. A pinned variable keeps its whole side.
template <class Real>
class Sampler {
 public:
  // Without `needs_derivatives`, only the ranges of its results may be read.
  explicit Sampler(const Problem<Real>& problem, bool needs_derivatives = false)
      : problem_(problem),
        evaluator_(needs_derivatives ? problem.model.for_points() : problem.model.for_values()) {}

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
  const codegen::Evaluator<Real>& evaluator_;
  std::size_t count_ = 0;
  std::vector<Real> points_;
  Batch<Real> batch_;
};

template <class Real>
const Batch<Real>& Sampler<Real>::run(Incumbent<Real>& best) {
  const SearchSpace<Real>& space = problem_.space;
  std::size_t n = problem_.variables(), count = std::exchange(count_, 0);
  batch_.boxes.resize(n, count);
  for (std::size_t b = 0; b < count; ++b) {
    for (std::size_t i = 0; i < n; ++i) {
      const Real x = space.witness_near(i, points_[b * n + i]);
      if (space.is_pinned(i)) {
        batch_.boxes.set(b, i, space.outer[i], space.inner[i].hi);
      } else {
        batch_.boxes.set(b, i, Interval<Real>::point(x), x);
      }
    }
  }
  batch_.evaluate(evaluator_);
  for (std::size_t b = 0; b < count; ++b) {
    offer(problem_, batch_, b, [&](std::size_t output) { return batch_.range(b, output); }, best);
  }
  return batch_;
}

}  // namespace abound::solvers::optimization
