// The minimum of a convex quadratic under linear constraints.
#pragma once

#include "solvers/optimization/quadratic/convex.h"

namespace abound::solvers::optimization {

// Minimises slope . u + u' P u over a box and rows with a . u in their limits, approximately, by
// Goldfarb and Idnani's dual method. No bound relies on the accuracy of its results.
template <class Real>
class QuadraticProgram {
 public:
  // Starts a problem. The caller then fills `slope`, `rows`, `limits` and `tolerances`.
  void reset(std::size_t variables, std::size_t row_count);
  // If false, the rows seem to exclude the whole box, and the multipliers combine them to show it.
  bool solve(const ConvexForm<Real>& form, ConstBox<Real> box);

  std::vector<Real> slope;
  std::vector<Interval<Real>> limits;
  std::vector<Real> tolerances;  // By how much a row may miss its limits and be left alone.
  Matrix<Real> rows;
  std::vector<Real> solution, multipliers;
  double work = 0;  // Of the last solution, in interval operations.

 private:
  void start(const Matrix<Real>& inverse, ConstBox<Real> box);
  bool enforce(std::size_t violated, int direction);
  void exchange(std::size_t k);
  Real limit(std::size_t k, int direction) const {
    return direction > 0 ? allowed_[k].lo() : allowed_[k].hi;
  }

  // The variables and then the rows are all constraints. An inactive one has a value and an active
  // one a multiplier. The tableau holds how these respond to the multiplier of an inactive one.
  Matrix<Real> tableau_;
  std::vector<Real> state_, negligible_;
  std::vector<int> active_;  // 1 at the lower limit, -1 at the upper one, else 0.
  std::vector<Interval<Real>> allowed_;
  Real noise_ = epsilon<Real>() * 0x1p12;
};

}  // namespace abound::solvers::optimization
