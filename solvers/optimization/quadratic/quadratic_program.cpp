#include "solvers/optimization/quadratic/quadratic_program.h"

#include "runtime/cancellation.h"

namespace abound::solvers::optimization {

template <class Real>
void QuadraticProgram<Real>::reset(std::size_t variables, std::size_t row_count) {
  slope.resize(variables);
  solution.resize(variables);
  limits.resize(row_count);
  tolerances.assign(row_count, 0.0);
  multipliers.resize(row_count);
  rows.resize(row_count, variables);
}

// From the unconstrained minimum. The multipliers m move it by P^-1 A' m / 2.
template <class Real>
void QuadraticProgram<Real>::start(const Matrix<Real>& inverse, ConstBox<Real> box) {
  std::size_t n = slope.size(), total = n + limits.size();
  work = static_cast<double>(total * total * n) / 2;
  tableau_.resize(total, total);
  state_.resize(total);
  negligible_.resize(total);
  active_.assign(total, 0);
  allowed_.assign(box.begin(), box.end());
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) tableau_[i][j] = inverse[i][j] * 0.5;
    state_[i] = -dot(tableau_[i], slope.data(), n);
  }
  for (std::size_t k = n; k < total; ++k) {
    const Real* row = rows[k - n];
    // The tableau is symmetric so far, and most rows are sparse.
    std::fill_n(tableau_[k], k, Real(0.0));
    for (std::size_t j = 0; j < n; ++j) add_multiple(tableau_[k], row[j], tableau_[j], k);
    for (std::size_t i = 0; i < k; ++i) tableau_[i][k] = tableau_[k][i];
    tableau_[k][k] = dot(tableau_[k], row, n);
    state_[k] = dot(row, state_.data(), n);
    allowed_.push_back(limits[k - n]);
  }
  for (std::size_t k = 0; k < total; ++k) negligible_[k] = tableau_[k][k] * noise_;
}

template <class Real>
bool QuadraticProgram<Real>::solve(const ConvexForm<Real>& form, ConstBox<Real> box) {
  start(form.inverse(), box);
  std::size_t n = slope.size(), total = state_.size();
  for (std::size_t step = 0; step < 3 * total; ++step) {
    std::size_t worst = total;
    Real violation = 0.0;
    for (std::size_t k = 0; k < total; ++k) {
      Real excess = max(allowed_[k].lo() - state_[k], state_[k] - allowed_[k].hi);
      if (active_[k] != 0 || !(excess > violation)) continue;
      // A row that depends on the active ones cannot make up for their rounding.
      const bool is_dependent = tableau_[k][k] <= negligible_[k];
      if (excess <= (k < n ? Real(0.0) : tolerances[k - n])) continue;
      if (is_dependent && excess <= noise_ * 0x1p-6) continue;
      violation = excess;
      worst = k;
    }
    if (worst == total) break;
    if (!enforce(worst, state_[worst] < allowed_[worst].lo() ? 1 : -1)) return false;
  }
  for (std::size_t i = 0; i < n; ++i) {
    solution[i] = clamp(active_[i] != 0 ? limit(i, active_[i]) : state_[i], box[i]);
  }
  for (std::size_t k = n; k < total; ++k) multipliers[k - n] = active_[k] != 0 ? state_[k] : 0.0;
  return true;
}

// Raises the multiplier of a violated constraint until it holds, and releases each active one whose
// multiplier reaches 0 on the way.
template <class Real>
bool QuadraticProgram<Real>::enforce(std::size_t violated, int direction) {
  std::size_t n = slope.size(), total = state_.size();
  Real sign = direction, multiplier = 0.0;
  while (true) {
    Real length = infinity;
    if (tableau_[violated][violated] > negligible_[violated]) {
      length = abs(limit(violated, direction) - state_[violated]) / tableau_[violated][violated];
    }
    std::size_t first = violated;
    for (std::size_t k = 0; k < total; ++k) {
      if (active_[k] == 0) continue;
      Real rate = tableau_[k][violated] * static_cast<double>(-direction * active_[k]);
      if (!(rate > noise_ && abs(state_[k]) < length * rate)) continue;
      length = abs(state_[k]) / rate;
      first = k;
    }
    if (!is_finite(length)) {
      for (std::size_t k = n; k < total; ++k) {
        multipliers[k - n] = active_[k] != 0 ? tableau_[k][violated] * sign : 0.0;
      }
      if (violated >= n) multipliers[violated - n] = sign;
      return false;
    }
    Real change = length * sign;
    for (std::size_t k = 0; k < total; ++k) state_[k] = state_[k] + tableau_[k][violated] * change;
    multiplier = multiplier + change;
    exchange(first);
    if (first == violated) {
      state_[first] = multiplier;
      active_[first] = direction;
      return true;
    }
    state_[first] = limit(first, active_[first]);
    active_[first] = 0;
  }
}

// Swaps the roles of a constraint's value and its multiplier.
template <class Real>
void QuadraticProgram<Real>::exchange(std::size_t k) {
  std::size_t total = state_.size();
  runtime::poll(static_cast<std::int64_t>(total * total));
  work += static_cast<double>(total * total);
  Real* pivot_row = tableau_[k];
  Real reciprocal = Real(1.0) / pivot_row[k];
  for (std::size_t j = 0; j < total; ++j) pivot_row[j] = -pivot_row[j] * reciprocal;
  pivot_row[k] = reciprocal;
  for (std::size_t i = 0; i < total; ++i) {
    if (i == k) continue;
    Real* row = tableau_[i];
    Real factor = row[k];
    add_multiple(row, factor, pivot_row, total);
    row[k] = factor * reciprocal;
  }
}

template class QuadraticProgram<double>;
template class QuadraticProgram<BigFloat>;

}  // namespace abound::solvers::optimization
