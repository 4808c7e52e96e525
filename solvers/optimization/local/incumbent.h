// The best point so far, and what it takes to replace it.
#pragma once

#include "solvers/optimization/problem.h"

namespace abound::solvers::optimization {

// The best point that is proven to lie in the region, to have a value and to be feasible.
template <class Real>
struct Incumbent {
  bool exists() const { return value.hi < Real(infinity); }
  // It only moves, so that a cancelled round cannot leave a value with another's point.
  void take(Interval<Real> its_value, std::vector<Real> its_point,
            Surroundings<Real> its_box = {}) {
    value = std::move(its_value);
    point = std::move(its_point);
    box = std::move(its_box);
  }
  void adopt(const Incumbent& other) {
    if (other.value.hi < value.hi) *this = other;
  }
  static void fields(auto& self, auto& coder) {
    coder(self.value, self.point, self.box, self.multipliers);
  }

  Interval<Real> value = Interval<Real>::whole();
  std::vector<Real> point;
  Surroundings<Real> box;  // Absent if the point itself is feasible.
  // Of the constraints, from the last descent that led to an incumbent. May be empty.
  std::vector<Real> multipliers;
};

// Makes the center of a box the incumbent if it qualifies. The callable gives a range of each
// output at that point.
template <class Real, class Values>
bool offer(const Problem<Real>& problem, const Batch<Real>& batch, std::size_t box,
           const Values& values, Incumbent<Real>& best) {
  // A box with a jump knows its center's value only roughly, so a narrower one wins a tie.
  const bool is_better =
      values(0).hi < best.value.hi || (best.exists() && values(0).hi == best.value.hi &&
                                       width(values(0)) * 2.0 < width(best.value));
  if (!is_better || !batch.is_defined(box)) return false;
  for (std::size_t k = 0; k < problem.constraints(); ++k) {
    if (!problem.demands[k].holds(values(1 + k))) return false;
  }
  for (std::size_t i = 0; i < problem.variables(); ++i) {
    if (problem.space.witness_near(i, batch.center(box, i)) != batch.center(box, i)) return false;
  }
  std::vector<Real> point(problem.variables());
  for (std::size_t i = 0; i < point.size(); ++i) point[i] = batch.center(box, i);
  best.take(values(0), std::move(point));
  return true;
}

}  // namespace abound::solvers::optimization
