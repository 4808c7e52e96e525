// What a system's quadratic enclosure says about one box: a smaller box, and where to cut.
#pragma once

#include "solvers/optimization/problem.h"
#include "solvers/optimization/quadratic/bounder.h"
#include "solvers/optimization/quadratic/elimination.h"

namespace abound::solvers::equations {

// At a solution, any sum of multiples of the equations is 0. Those that leave each variable's slope
// alone make this Hansen and Sengupta's method, but the squares and products cancel too.
template <class Real>
class Narrower {
 public:
  explicit Narrower(const optimization::Problem<Real>& problem);

  // `sides` start as those of the batch's box. False if it has no solution.
  bool narrow(const Batch<Real>& batch, std::size_t box, Box<Real> sides);

  std::vector<double> scores;  // How much a cut of each variable should help.

 private:
  bool apply_combinations();
  void vote(const optimization::Quadratic<Real>& quadratic, bool counts_slopes, double weight);

  const optimization::Problem<Real>& problem_;
  optimization::Bounder<Real> bounder_;
  optimization::Elimination<Real> elimination_;
  std::vector<optimization::Quadratic<Real>> margins_;
  optimization::Quadratic<Real> combination_;
  std::vector<Interval<Real>> offsets_;
  std::vector<Real> radii_;
  std::vector<double> shares_;
};

}  // namespace abound::solvers::equations
