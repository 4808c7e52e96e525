// What exact numbers settle about a system, where intervals cannot: at an end, a pole or a jump.
#pragma once

#include "solvers/limits/landmarks.h"
#include "solvers/optimization/problem.h"

namespace abound::solvers::equations {

template <class Real>
class ExactPoints {
 public:
  explicit ExactPoints(const optimization::Problem<Real>& problem) : problem_(problem) {}

  // For a box in which the system has a value everywhere and exactly one zero: whether that is in
  // the region and meets the constraints. Nothing unless it is a number that can be recognised.
  std::optional<bool> admits_zero_in(ConstBox<Real> box);
  // Whether germs show that the box has no solution.
  bool rules_out(ConstBox<Real> box);

 private:
  std::optional<limits::Number<Real>> guess(std::size_t variable, const Interval<Real>& side);
  bool rules_out(const limits::Approach<Real>& approach, ConstBox<Real> box) const;

  const optimization::Problem<Real>& problem_;
  std::optional<limits::Recogniser<Real>> recogniser_;
};

}  // namespace abound::solvers::equations
