#include "solvers/optimization/quadratic/convex.h"

#include <numeric>

#include "runtime/cancellation.h"

namespace abound::solvers::optimization {

template <class Real>
bool ScaledQuadratic<Real>::assign(const Quadratic<Real>& quadratic, ConstBox<Real> offsets) {
  index_.resize(offsets.size());
  variable.clear();
  for (std::uint32_t v = 0; v < offsets.size(); ++v) {
    index_[v] = is_zero(offsets[v]) ? -1 : static_cast<std::int32_t>(size());
    if (index_[v] >= 0) variable.push_back(v);
  }
  std::size_t n = size();
  if (n > max_dense_variables) return false;
  unit.resize(n);
  uncertainty.resize(n);
  side.resize(n);
  slope.resize(n);
  matrix.resize(n, n);
  Real sizes = 0.0;
  for (std::size_t i = 0; i < n; ++i) {
    const Interval<Real>& offset = offsets[variable[i]];
    unit[i] = max(width(offset) * 0.5, magnitude(offset) * 0x1p-10);
    if (!is_finite(unit[i])) unit[i] = 1.0;
    side[i] = scale_down(offset, unit[i]);
    slope[i] = scale_up(quadratic.linear(variable[i]), unit[i]);
    auto square = scale_up(scale_up(quadratic.square(variable[i]), unit[i]), unit[i]);
    std::fill_n(matrix[i], n, Real(0.0));
    matrix[i][i] = midpoint(square);
    uncertainty[i] = matrix[i][i] + square.neg_lo;
    sizes = sizes + magnitude(slope[i]) + uncertainty[i];
  }
  auto pairs = quadratic.pairs();
  for (std::size_t p = 0; p < pairs.size(); ++p) {
    int i = index_[pairs[p].first], j = index_[pairs[p].second];
    if (i < 0 || j < 0) continue;
    auto half = scale_up(scale_up(scale_up(quadratic.cross(p), unit[i]), unit[j]), Real(0.5));
    Real middle = half.hi * 0.5 - half.neg_lo * 0.5;
    // 2 d u_i u_j >= -|d| (u_i^2 + u_j^2) for the distance d of the coefficient from the middle.
    Real radius = max(half.hi - middle, middle + half.neg_lo);
    matrix[i][j] = matrix[j][i] = middle;
    uncertainty[i] = uncertainty[i] + radius;
    uncertainty[j] = uncertainty[j] + radius;
    sizes = sizes + magnitude(half);
  }
  return sizes < Real(infinity);
}

template <class Real>
bool ConvexForm<Real>::assign(const ScaledQuadratic<Real>& quadratic,
                              std::span<const Real> diagonal, bool may_raise) {
  std::size_t n = quadratic.size();
  runtime::poll(static_cast<std::int64_t>(n * n * n));
  work_.resize(n, n);
  Real size = 0.0;
  for (std::size_t i = 0; i < n; ++i) {
    if (!may_raise && diagonal[i] <= Real(0.0)) return false;
    std::copy_n(quadratic.matrix[i], n, work_[i]);
    work_[i][i] = diagonal[i];
    size = max(size, magnitude(quadratic.slope[i]));
    for (std::size_t j = 0; j <= i; ++j) size = max(size, abs(work_[i][j]));
  }
  static_assert(max_dense_variables <= 400);
  // Each step of the elimination at most doubles an entry, so within these limits nothing
  // overflows, and what underflow loses is far below the rounding error of the least pivot.
  Real least_size = std::is_same_v<Real, double> ? 0x1p-600 : 0.0;
  if (!(least_size < size && size < Real(0x1p400))) return false;
  if (!factor(n, size * root_epsilon_, may_raise)) return false;
  invert(n);
  return true;
}

// Computes L D L' with |L| <= 1, the largest diagonal entry first. Whatever pivots are chosen,
// M = L D L' is positive definite, and off the diagonal it differs from the matrix by at most
// g |L| D |L'| <= g sqrt(M_ii M_jj) with g = 2 (n + 2) epsilon, twice the usual bound for Gaussian
// elimination. Such a difference is at least -n g diag(M), so P >= M if P_ii >= (1 + n g) M_ii.
// The two triangles round differently, but the bound holds of each entry on its own: both factors
// of every term that it loses come from the one pivot row that also gives L.
template <class Real>
bool ConvexForm<Real>::factor(std::size_t n, const Real& least_pivot, bool may_raise) {
  order_.resize(n);
  std::iota(order_.begin(), order_.end(), 0);
  pivots_.resize(n);
  diagonal_.assign(n, 0.0);
  multipliers_.resize(n, n);
  Real allowance = epsilon_ * static_cast<double>(2 * n * (n + 2)) + 1.0;
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t a = k + 1; a < n; ++a) {
      if (work_[order_[a]][order_[a]] > work_[order_[k]][order_[k]])
        std::swap(order_[k], order_[a]);
    }
    std::size_t p = order_[k];
    const Real* row = work_[p];
    Real largest = least_pivot, total = least_pivot;
    for (std::size_t a = k + 1; a < n; ++a) {
      largest = max(largest, abs(row[order_[a]]));
      total = total + abs(row[order_[a]]);
    }
    Real pivot = row[p];
    if (pivot < largest) {
      if (!may_raise) return false;
      // Gershgorin's choice keeps a row that is far from convex from spoiling the later ones.
      pivot = pivot * 2.0 > largest ? largest : total;
    }
    pivots_[k] = pivot;
    diagonal_[p] = (diagonal_[p] + pivot) * allowance;
    for (std::size_t a = k + 1; a < n; ++a) {
      std::size_t i = order_[a];
      Real multiplier = multipliers_[i][k] = row[i] / pivot;
      if (multiplier == Real(0.0)) continue;
      diagonal_[i] = diagonal_[i] + multiplier * multiplier * pivot;
      Real* target = work_[i];
      for (std::size_t b = k + 1; b < n; ++b) {
        target[order_[b]] = target[order_[b]] - multiplier * row[order_[b]];
      }
    }
  }
  return true;
}

// M^-1 = X' D^-1 X with X = L^-1, and w' M w >= w_i^2 / (M^-1)_ii by the Cauchy-Schwarz inequality.
template <class Real>
void ConvexForm<Real>::invert(std::size_t n) {
  auto& x = inverse_factor_;  // In the order of elimination.
  x.resize(n, n);
  stiffness_.resize(n);
  rough_row_.resize(n);
  for (std::size_t k = 0; k < n; ++k) std::fill_n(work_[k], k + 1, Real(0.0));
  flexibility_.assign(n, 0.0);
  for (std::size_t k = 0; k < n; ++k) {
    std::fill_n(x[k], k, zero<Real>());
    x[k][k] = Interval<Real>::point(1.0);
    const Real* row = multipliers_[order_[k]];
    for (std::size_t m = 0; m < k; ++m) add_multiple<Real>(x[k], -row[m], x[m], m + 1);

    const Real reciprocal = Real(1.0) / pivots_[k];
    for (std::size_t c = 0; c <= k; ++c) {
      rough_row_[c] = x[k][c].hi;
      flexibility_[c] = flexibility_[c] + magnitude(x[k][c]) * magnitude(x[k][c]) * reciprocal;
      add_multiple<Real>(work_[c], rough_row_[c] * reciprocal, rough_row_.data(), c + 1);
    }
  }
  inverse_.resize(n, n);
  for (std::size_t c = 0; c < n; ++c) {
    stiffness_[order_[c]] = -(Real(-1.0) / flexibility_[c]);
    for (std::size_t b = 0; b <= c; ++b) {
      inverse_[order_[c]][order_[b]] = inverse_[order_[b]][order_[c]] = work_[c][b];
    }
  }
}

template struct ScaledQuadratic<double>;
template struct ScaledQuadratic<BigFloat>;
template class ConvexForm<double>;
template class ConvexForm<BigFloat>;

}  // namespace abound::solvers::optimization
