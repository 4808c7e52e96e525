#include "solvers/equations/narrower.h"

namespace abound::solvers::equations {

template <class Real>
Narrower<Real>::Narrower(const optimization::Problem<Real>& problem)
    : scores(problem.variables()),
      problem_(problem),
      margins_(problem.constraints(), optimization::Quadratic<Real>(problem.terms)),
      combination_(problem.terms),
      offsets_(problem.variables()),
      radii_(problem.variables()),
      shares_(problem.variables()) {}

template <class Real>
bool Narrower<Real>::narrow(const Batch<Real>& batch, std::size_t box, Box<Real> sides) {
  if (batch.is_undefined(box)) return false;
  std::ranges::fill(scores, 0.0);
  for (std::size_t k = 0; k < margins_.size(); ++k) {
    if (!problem_.demands[k].may_hold(batch.range(box, 1 + k))) return false;
  }
  for (std::size_t i = 0; i < sides.size(); ++i) {
    offsets_[i] = sides[i] - Interval<Real>::point(batch.center(box, i));
  }
  for (std::size_t k = 0; k < margins_.size(); ++k) {
    margins_[k].load(batch, box, 1 + k);
    if (!bounder_.keep_within(margins_[k], problem_.demands[k].allowed, offsets_)) return false;
  }
  if (sides.size() > 1 && sides.size() <= optimization::max_dense_variables &&
      !apply_combinations())
    return false;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    sides[i] = intersect(sides[i], offsets_[i] + Interval<Real>::point(batch.center(box, i)));
    if (is_empty(sides[i])) return false;
  }
  for (std::size_t k = 0; k < sides.size(); ++k) vote(margins_[k], true, 1);
  return true;
}

template <class Real>
bool Narrower<Real>::apply_combinations() {
  const std::size_t n = offsets_.size();
  elimination_.reset(n, n);
  for (std::size_t i = 0; i < n; ++i) {
    radii_[i] = min(width(offsets_[i]), Real(0x1p100));
    for (std::size_t k = 0; k < n; ++k) elimination_.at(k, i) = midpoint(margins_[k].linear(i));
  }
  elimination_.run(radii_, 0.0);
  for (const auto& pivot : elimination_.pivots) {
    const Real* weights = elimination_.combination(pivot);
    runtime::poll(static_cast<std::int64_t>(n * problem_.terms.size()));
    combination_.clear();
    for (std::size_t k = 0; k < n; ++k) {
      if (weights[k] != Real(0.0)) combination_.subtract(margins_[k], weights[k]);
    }
    if (!bounder_.keep_within(combination_, zero<Real>(), offsets_)) return false;
    // It is the bends that keep these from narrowing the box.
    vote(combination_, false, 4);
  }
  return true;
}

// Shares a vote among the variables, by how much each makes the quadratic vary or bend.
template <class Real>
void Narrower<Real>::vote(const optimization::Quadratic<Real>& quadratic, bool counts_slopes,
                          double weight) {
  const std::size_t n = offsets_.size();
  auto size = [](const Interval<Real>& x) { return min(roughly(magnitude(x)), 0x1p200); };
  auto radius = [&](std::size_t i) { return min(roughly(width(offsets_[i])) * 0.5, 0x1p200); };
  for (std::size_t i = 0; i < n; ++i) {
    shares_[i] =
        ((counts_slopes ? size(quadratic.linear(i)) : 0) + size(quadratic.square(i)) * radius(i)) *
        radius(i);
  }
  for (std::size_t p = 0; p < quadratic.pairs().size(); ++p) {
    const auto [i, j] = quadratic.pairs()[p];
    const double share = size(quadratic.cross(p)) * radius(i) * radius(j);
    shares_[i] += share;
    shares_[j] += share;
  }
  double total = 0;
  for (const double share : shares_) total += share;
  for (std::size_t i = 0; i < n && total > 0; ++i) scores[i] += shares_[i] / total * weight;
}

template class Narrower<double>;
template class Narrower<BigFloat>;

}  // namespace abound::solvers::equations
