// Dense quadratics, and a form that is proven convex from any symmetric matrix.
#pragma once

#include <vector>

#include "solvers/optimization/quadratic/quadratic.h"

namespace abound::solvers::optimization {

// A Quadratic in the variables that can move, each in units that make its side about 2 wide: with
// z_variable[i] = unit[i] * u_i, it is at least
//   constant + sum of slope[i] u_i + u' matrix u - sum of uncertainty[i] u_i^2.
template <class Real>
struct ScaledQuadratic {
  // Leaves out the variables whose offset is [0, 0]. False if too many are left, or if a
  // coefficient is unbounded.
  bool assign(const Quadratic<Real>& quadratic, ConstBox<Real> offsets);
  std::size_t size() const { return variable.size(); }

  std::vector<std::uint32_t> variable;
  std::vector<Real> unit, uncertainty;
  std::vector<Interval<Real>> side, slope;
  Matrix<Real> matrix;

 private:
  std::vector<std::int32_t> index_;  // Of each variable of the Quadratic, or -1.
};

// A matrix P that is proven positive definite, and differs from a given one only in its diagonal.
template <class Real>
class ConvexForm {
 public:
  // Starts from `diagonal` in place of the matrix's own. If that is not clearly positive definite,
  // it raises the diagonal if it may, or fails. It also fails on entries of extreme size.
  bool assign(const ScaledQuadratic<Real>& quadratic, std::span<const Real> diagonal,
              bool may_raise);

  const Real& diagonal(std::size_t i) const { return diagonal_[i]; }
  // A number k >= 0 with w' P w >= k w_i^2 for all w.
  const Real& stiffness(std::size_t i) const { return stiffness_[i]; }
  // About the inverse of P.
  const Matrix<Real>& inverse() const { return inverse_; }

 private:
  bool factor(std::size_t n, const Real& least_pivot, bool may_raise);
  void invert(std::size_t n);

  Real epsilon_ = epsilon<Real>();
  Real root_epsilon_ = sqrt_up(epsilon_);
  std::vector<std::uint32_t> order_;
  std::vector<Real> pivots_, diagonal_, stiffness_, flexibility_, rough_row_;
  Matrix<Real> work_, multipliers_, inverse_;
  Matrix<Interval<Real>> inverse_factor_;
};

}  // namespace abound::solvers::optimization
