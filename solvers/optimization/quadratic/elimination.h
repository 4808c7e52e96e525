// Gauss-Jordan elimination with complete pivoting. No bound relies on its accuracy.
#pragma once

#include "runtime/cancellation.h"
#include "solvers/optimization/quadratic/rows.h"

namespace abound::solvers::optimization {

template <class Real>
class Elimination {
 public:
  struct Pivot {
    std::uint32_t row, column;
  };

  // Starts a matrix of zeros, which the caller fills.
  void reset(std::size_t rows, std::size_t columns) {
    rows_ = rows;
    columns_ = columns;
    work_.resize(rows, columns + rows);
    std::fill_n(work_[0], rows * (columns + rows), Real(0.0));
  }
  Real& at(std::size_t row, std::size_t column) { return work_[row][column]; }

  // Picks pivots by their size times their column's weight, while they are above `least` times the
  // largest of their row. None is left if something overflows.
  void run(std::span<const Real> weights, const Real& least);
  // The multiples of the rows that add up to 1 in a pivot's column, and to 0 in those of the
  // others. Only the pivots' rows take part.
  const Real* combination(const Pivot& pivot) const { return work_[pivot.row] + columns_; }

  std::vector<Pivot> pivots;

 private:
  void eliminate(const Pivot& pivot);

  std::size_t rows_ = 0, columns_ = 0;
  Matrix<Real> work_;  // Each row is followed by the multiples that make it.
  std::vector<std::uint32_t> open_;
};

template <class Real>
void Elimination<Real>::run(std::span<const Real> weights, const Real& least) {
  pivots.clear();
  open_.clear();
  for (std::uint32_t r = 0; r < rows_; ++r) {
    Real size = 0.0;
    for (std::size_t c = 0; c < columns_; ++c) size = max(size, abs(work_[r][c]) * weights[c]);
    if (!(size > Real(0.0) && is_finite(size) && is_finite(Real(1.0) / size))) continue;
    const Real scale = work_[r][columns_ + r] = Real(1.0) / size;
    for (std::size_t c = 0; c < columns_; ++c) work_[r][c] = work_[r][c] * scale;
    open_.push_back(r);
  }
  while (!open_.empty()) {
    Pivot best{};
    Real largest = least;
    for (const std::uint32_t r : open_) {
      for (std::uint32_t c = 0; c < columns_; ++c) {
        const Real size = abs(work_[r][c]) * weights[c];
        if (!(size > largest)) continue;
        largest = size;
        best = {r, c};
      }
    }
    if (!(largest > least)) break;
    std::erase(open_, best.row);
    eliminate(best);
    pivots.push_back(best);
  }
  if (!std::all_of(work_[0], work_[rows_], is_finite<Real>)) pivots.clear();
}

template <class Real>
void Elimination<Real>::eliminate(const Pivot& pivot) {
  const std::size_t length = columns_ + rows_;
  runtime::poll(static_cast<std::int64_t>(rows_ * length));
  Real* source = work_[pivot.row];
  const Real scale = Real(1.0) / source[pivot.column];
  for (std::size_t c = 0; c < length; ++c) source[c] = source[c] * scale;
  for (std::size_t r = 0; r < rows_; ++r) {
    Real* target = work_[r];
    if (r == pivot.row) continue;
    add_multiple<Real>(target, -target[pivot.column], source, length);
    target[pivot.column] = 0.0;
  }
}

}  // namespace abound::solvers::optimization
