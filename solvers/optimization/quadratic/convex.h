// Dense convex quadratics: making one from any symmetric matrix, and minimising it.
#pragma once

#include <vector>

#include "solvers/optimization/quadratic/quadratic.h"

namespace abound::solvers::optimization {

template <class Element>
class Matrix {
 public:
  // The elements are left as they were, or unspecified.
  void resize(std::size_t rows, std::size_t columns) {
    columns_ = columns;
    if (elements_.size() < rows * columns) elements_.resize(rows * columns);
  }
  Element* operator[](std::size_t row) { return elements_.data() + row * columns_; }
  const Element* operator[](std::size_t row) const { return elements_.data() + row * columns_; }

 private:
  std::size_t columns_ = 0;
  std::vector<Element> elements_;
};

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
