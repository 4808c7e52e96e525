#include "solvers/optimization/local/krawczyk.h"

namespace abound::solvers::optimization {
namespace {

constexpr int most_inflations = 4;

}  // namespace

template <class Real>
Krawczyk<Real>::Krawczyk(const Problem<Real>& problem)
    : problem_(problem), rows_(problem.exact_equations), term_of_(problem.variables()) {}

template <class Real>
bool Krawczyk<Real>::evaluate(ConstBox<Real> box) {
  if (!slopes_) {
    slopes_ = problem_.model.evaluator(1, ir::Method::Derivatives);
    if (!slopes_) return false;
    const std::vector<ir::Monomial>& terms = slopes_->layout().terms;
    for (std::uint32_t t = 1; t < terms.size(); ++t) term_of_[terms[t][0].variable] = t;
  }
  batch_.boxes.resize(box.size(), 1);
  batch_.boxes.set(0, box);
  batch_.evaluate(*slopes_);
  return batch_.is_defined(0);
}

template <class Real>
auto Krawczyk<Real>::slope(std::size_t row, std::size_t variable) const -> I {
  const std::uint32_t term = term_of_[variable];
  return term == 0 ? zero<Real>() : batch_.coefficient(0, term, 1 + rows_[row]);
}

template <class Real>
void Krawczyk<Real>::precondition(std::span<const Real> weights) {
  elimination_.reset(rows_.size(), weights.size());
  for (std::size_t r = 0; r < rows_.size(); ++r) {
    for (std::size_t i = 0; i < weights.size(); ++i) elimination_.at(r, i) = midpoint(slope(r, i));
  }
  // With equations to spare or variables to choose from, a pivot this small is taken for 0.
  const bool is_square = rows_.size() == weights.size();
  elimination_.run(weights, is_square ? Real(0.0) : epsilon<Real>() * 0x1p8);
}

template <class Real>
bool Krawczyk<Real>::find_steps() {
  steps_.assign(elimination_.pivots.size(), zero<Real>());
  for (const auto& source : elimination_.pivots) {
    const I value = batch_.range(0, 1 + rows_[source.row]);
    if (!is_bounded(value)) return false;
    for (std::size_t p = 0; p < steps_.size(); ++p) {
      steps_[p] =
          steps_[p] - times(value, elimination_.combination(elimination_.pivots[p])[source.row]);
    }
  }
  return std::ranges::all_of(steps_, [](const I& step) { return is_bounded(step); });
}

template <class Real>
bool Krawczyk<Real>::find_contraction() {
  const auto& pivots = elimination_.pivots;
  const std::size_t n = pivots.size();
  contraction_.resize(n, n);
  for (std::size_t q = 0; q < n; ++q) {
    runtime::poll(static_cast<std::int64_t>(n * n));
    for (std::size_t p = 0; p < n; ++p) contraction_[p][q] = I::point(p == q ? 1.0 : 0.0);
    for (const auto& source : pivots) {
      const I rate = slope(source.row, pivots[q].column);
      if (!is_bounded(rate)) return false;
      for (std::size_t p = 0; p < n && !is_zero(rate); ++p) {
        contraction_[p][q] =
            contraction_[p][q] - times(rate, elimination_.combination(pivots[p])[source.row]);
      }
    }
  }
  return true;
}

template <class Real>
bool Krawczyk<Real>::enclose(Box<Real> box, std::span<const Real> weights, ConstBox<Real> fence) {
  // Each step doubles the digits.
  const int most_steps = 6 + std::bit_width(static_cast<unsigned>(bits_of<Real>() / 32));
  for (std::size_t i = 0; i < box.size(); ++i) {
    if (weights[i] > Real(0.0)) box[i] = I::point(midpoint(box[i]));
  }
  const Real spacing = epsilon<Real>();
  for (int step = 0;; ++step) {
    if (!evaluate(box)) return false;
    precondition(weights);
    if (!find_steps()) return false;
    bool has_settled = step > 0;
    for (std::size_t p = 0; p < steps_.size(); ++p) {
      const Real& x = box[elimination_.pivots[p].column].hi;
      has_settled = has_settled && mignitude(steps_[p]) <= width(steps_[p]) + abs(x) * spacing;
    }
    if (has_settled || step == most_steps) break;
    for (std::size_t p = 0; p < steps_.size(); ++p) {
      const std::size_t i = elimination_.pivots[p].column;
      // A step that all but cancels is taken to end at 0.
      Real x = box[i].hi + midpoint(steps_[p]);
      if (abs(x) <= abs(box[i].hi) * spacing * 16.0) x = 0.0;
      if (!is_finite(x) || !contains(fence[i], x)) return false;
      box[i] = I::point(x);
    }
  }
  is_solved_.assign(problem_.constraints(), false);
  bool is_zero_itself = true;
  for (const auto& pivot : elimination_.pivots) {
    is_solved_[rows_[pivot.row]] = true;
    is_zero_itself = is_zero_itself && is_zero(batch_.range(0, 1 + rows_[pivot.row]));
  }
  return is_zero_itself || inflate(box);
}

// The map z -> z - C f(c + z) takes a box Z around 0 into K = -C f(c) + (1 - C J) Z. If K lies in
// the interior of Z, then C is regular (Rump), and the map's fixed point (Brouwer) is a zero, in K.
template <class Real>
bool Krawczyk<Real>::inflate(Box<Real> box) {
  const auto& pivots = elimination_.pivots;
  std::vector<I> offsets = steps_, images(steps_.size()), wider(box.begin(), box.end());
  for (int attempt = 0; attempt < most_inflations; ++attempt) {
    Real largest = 0.0;
    for (const I& offset : offsets) largest = max(largest, magnitude(offset));
    for (std::size_t p = 0; p < pivots.size(); ++p) {
      const Real radius = magnitude(offsets[p]) * 2.0 + largest * 0x1p-30;
      offsets[p] = {radius, radius};
      wider[pivots[p].column] = box[pivots[p].column] + offsets[p];
    }
    if (!is_finite(largest * 4.0) || !evaluate(wider) || !find_contraction()) return false;
    bool is_inside = true;
    for (std::size_t p = 0; p < pivots.size(); ++p) {
      images[p] = steps_[p];
      for (std::size_t q = 0; q < pivots.size(); ++q)
        images[p] = images[p] + contraction_[p][q] * offsets[q];
      is_inside = is_inside && magnitude(images[p]) < offsets[p].hi;
    }
    for (std::size_t p = 0; p < pivots.size() && is_inside; ++p) {
      box[pivots[p].column] = box[pivots[p].column] + images[p];
    }
    if (is_inside) return true;
    offsets = images;
  }
  return false;
}

// If |1 - C J| u < u for some u > 0, that matrix has a spectral radius below 1, and J is regular.
template <class Real>
bool Krawczyk<Real>::is_injective(ConstBox<Real> box) {
  const std::size_t n = box.size();
  if (!evaluate(box)) return false;
  std::vector<Real> sizes(n, Real(1.0)), images(n);
  precondition(sizes);
  if (elimination_.pivots.size() < n || !find_contraction()) return false;
  for (int power = 0; power < 8; ++power) {
    bool has_shrunk = true;
    for (std::size_t p = 0; p < n; ++p) {
      images[p] = 0.0;
      for (std::size_t q = 0; q < n; ++q)
        images[p] = images[p] + magnitude(contraction_[p][q]) * sizes[q];
      has_shrunk = has_shrunk && images[p] < sizes[p];
    }
    if (has_shrunk) return true;
    for (std::size_t p = 0; p < n; ++p) sizes[p] = images[p] + sizes[p] * 0x1p-4;
  }
  return false;
}

template class Krawczyk<double>;
template class Krawczyk<BigFloat>;

}  // namespace abound::solvers::optimization
