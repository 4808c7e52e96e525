// Proofs that a problem's exact equations have a zero in a box, and that they have no second one.
#pragma once

#include "solvers/optimization/problem.h"
#include "solvers/optimization/quadratic/elimination.h"

namespace abound::solvers::optimization {

// With J for the equations' slopes over a box, f(x) - f(c) lies in J (x - c), also across a kink. C
// is about the inverse of J.
template <class Real>
class Krawczyk {
 public:
  using I = Interval<Real>;

  explicit Krawczyk(const Problem<Real>& problem);

  // Runs Newton's method from the middle of `box`, for as long as it stays in `fence`. It moves one
  // variable for each independent equation, and prefers those of much weight to those of little.
  // One of no weight keeps its side. On success those equations have a zero in `box`, whichever
  // numbers of their sides the other variables are.
  bool enclose(Box<Real> box, std::span<const Real> weights, ConstBox<Real> fence);
  // Whether a constraint is one of those.
  bool is_solved(std::size_t constraint) const { return is_solved_[constraint]; }
  // For as many equations as variables: whether no two points of the box give them the same values.
  bool is_injective(ConstBox<Real> box);

 private:
  bool evaluate(ConstBox<Real> box);
  void precondition(std::span<const Real> weights);
  bool find_steps();
  bool find_contraction();
  bool inflate(Box<Real> box);
  I slope(std::size_t row, std::size_t variable) const;

  const Problem<Real>& problem_;
  std::span<const std::uint32_t> rows_;
  const codegen::Evaluator<Real>* slopes_ = nullptr;
  std::vector<std::uint32_t> term_of_;  // For each variable, or 0.
  Batch<Real> batch_;
  Elimination<Real> elimination_;
  std::vector<I> steps_;   // -C f(c), for each pivot.
  Matrix<I> contraction_;  // 1 - C J.
  std::vector<bool> is_solved_;
};

}  // namespace abound::solvers::optimization
