#include "solvers/optimization/quadratic/bounder.h"

namespace abound::solvers::optimization {

template <class Real>
Real Bounder<Real>::sum_falls(const Real& constant_fall, ConstBox<Real> sides) {
  std::size_t n = sides.size();
  falls_.resize(n);
  other_falls_.resize(n);
  Real before = constant_fall, after = 0.0;
  for (std::size_t i = 0; i < n; ++i) {
    falls_[i] = parabolas_[i].deepest_fall(sides[i]);
    other_falls_[i] = before;
    before = before + falls_[i];
  }
  for (std::size_t i = n; i-- > 0;) {
    other_falls_[i] = other_falls_[i] + after;
    after = after + falls_[i];
  }
  return before;
}

template <class Real>
Real Bounder<Real>::by_variable(const Quadratic<Real>& quadratic, const Real& level,
                                Box<Real> offsets) {
  std::size_t n = offsets.size();
  parabolas_.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    parabolas_[i] = {quadratic.linear(i), quadratic.square(i).neg_lo};
  }
  auto pairs = quadratic.pairs();
  for (std::size_t p = 0; p < pairs.size(); ++p) {
    if (magnitude(quadratic.cross(p)) == Real(0.0)) continue;
    auto [i, j] = pairs[p];
    auto half = scale_up(quadratic.cross(p), Real(0.5));
    auto product = [&](const Interval<Real>& z) {
      return contains_zero(z) ? times_straddling(half, z) : half * z;
    };
    parabolas_[i].slope = parabolas_[i].slope + product(offsets[j]);
    parabolas_[j].slope = parabolas_[j].slope + product(offsets[i]);
  }
  Real bound = -sum_falls(quadratic.constant().neg_lo, offsets);
  if (bound > level) return infinity;
  for (std::size_t i = 0; i < n; ++i) {
    if (!parabolas_[i].keep_below(level + other_falls_[i], offsets[i])) return infinity;
  }
  return bound;
}

template <class Real>
std::optional<Real> Bounder<Real>::keep_within(Quadratic<Real>& quadratic,
                                               const Interval<Real>& allowed, Box<Real> offsets) {
  if (is_finite(allowed.hi) && by_variable(quadratic, allowed.hi, offsets) == Real(infinity))
    return std::nullopt;
  quadratic.negate();
  const Real least = by_variable(quadratic, allowed.neg_lo, offsets);
  quadratic.negate();
  return least == Real(infinity) ? std::nullopt : std::optional(-least);
}

// Whether the uncertainty in the coefficients leaves little hope of lifting a part of the box above
// the level, as on most large boxes.
template <class Real>
bool Bounder<Real>::is_swamped(const Real& height) const {
  Real uncertainty = 0.0, lift = 0.0;
  for (std::size_t i = 0; i < scaled_.size(); ++i) {
    uncertainty = uncertainty + scaled_.uncertainty[i];
    lift = lift + mignitude(scaled_.slope[i]) + max(scaled_.matrix[i][i], Real(0.0));
  }
  return uncertainty > max(height, Real(0.0)) + lift * 0.25;
}

// An equation keeps some a . u within r of some m. So w ((a . u - m)^2 - r^2) is not above 0, and
// adding it makes the form convex across the equation. Returns how far that lowers the constant.
template <class Real>
Real Bounder<Real>::stiffen_across(const LinearConstraint<Real>& equation, ConstBox<Real> offsets,
                                   const Real& weight) {
  using I = Interval<Real>;
  const Quadratic<Real>& margin = *equation.margin;
  const std::size_t n = scaled_.size();
  auto rate = [&](std::size_t i) {
    return scale_up(margin.linear(scaled_.variable[i]), scaled_.unit[i]);
  };
  Real size = 0.0;
  for (std::size_t i = 0; i < n; ++i) size = max(size, magnitude(rate(i)));
  if (!(size > Real(0.0) && is_finite(size))) return 0.0;
  I slab = equation.target - margin.constant();
  for (std::size_t v = 0; v < offsets.size(); ++v)
    slab = slab - margin.square(v) * square(offsets[v]);
  for (std::size_t p = 0; p < margin.pairs().size(); ++p) {
    if (is_zero(margin.cross(p))) continue;
    slab = slab -
           margin.cross(p) * offsets[margin.pairs()[p].first] * offsets[margin.pairs()[p].second];
  }
  slab = scale_down(slab, size);
  normal_.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    normal_[i] = midpoint(scale_down(rate(i), size));
    slab = slab - (scale_down(rate(i), size) - I::point(normal_[i])) * scaled_.side[i];
  }
  // A thick slab would cost more than it gains.
  if (!(width(slab) < Real(0.5) && magnitude(slab) < Real(0x1p20))) return 0.0;
  const I middle = I::point(midpoint(slab));
  const Real radius = magnitude(slab - middle);
  for (std::size_t i = 0; i < n; ++i) {
    if (normal_[i] == Real(0.0)) continue;
    const I pull = scale_up(I::point(normal_[i]), weight);
    scaled_.slope[i] = scaled_.slope[i] - scale_up(pull * middle, Real(2.0));
    for (std::size_t j = 0; j <= i; ++j) {
      const I entry = I::point(scaled_.matrix[i][j]) + times(pull, normal_[j]);
      scaled_.matrix[i][j] = scaled_.matrix[j][i] = entry.hi;
      for (const std::size_t k : {i, j})
        scaled_.uncertainty[k] = scaled_.uncertainty[k] + width(entry);
    }
  }
  return (radius * radius + square(middle).neg_lo) * weight;
}

// The uncertainty in the coefficients does no harm at the center if the convex form can absorb it.
// If it cannot, raising the diagonal again would cost several times the uncertainty, so it is left
// outside.
template <class Real>
bool Bounder<Real>::split_off_convex_form() {
  // What this leaves to the parabolas outweighs the rounding errors, even on an infinite side.
  constexpr double most = 1 - 0x1p-30;
  std::size_t n = scaled_.size();
  diagonal_.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    diagonal_[i] = (scaled_.matrix[i][i] - scaled_.uncertainty[i]) * most;
  }
  if (form_.assign(scaled_, diagonal_, false)) return true;
  for (std::size_t i = 0; i < n; ++i) diagonal_[i] = scaled_.matrix[i][i];
  return form_.assign(scaled_, diagonal_, true);
}

// For any y, u' P u = (u - y)' P (u - y) + 2 (P y) . u - y' P y. Adds the middle term to the
// parabolas and returns an upper bound on y' P y.
template <class Real>
Real Bounder<Real>::lay_tangent_plane() {
  std::size_t n = scaled_.size();
  const std::vector<Real>& y = program_.solution;
  Real fall = 0.0;
  for (std::size_t i = 0; i < n; ++i) {
    scaled_.matrix[i][i] = form_.diagonal(i);
    const Real* row = scaled_.matrix[i];
    auto product = zero<Real>();
    for (std::size_t j = 0; j < n; ++j)
      product = product + Interval<Real>{-row[j] * y[j], row[j] * y[j]};
    parabolas_[i].slope = parabolas_[i].slope + product + product;
    fall = fall + times(product, y[i]).hi;
  }
  return fall;
}

template <class Real>
Real Bounder<Real>::by_convexity(const Quadratic<Real>& quadratic, const Real& level,
                                 Box<Real> offsets,
                                 std::span<const LinearConstraint<Real>> constraints) {
  if (!scaled_.assign(quadratic, offsets) || is_swamped(quadratic.constant().lo() - level))
    return -infinity;
  Real constant_fall = quadratic.constant().neg_lo, weight = 0.0;
  for (std::size_t i = 0; i < scaled_.size() && !constraints.empty(); ++i) {
    weight = max(weight, scaled_.uncertainty[i]);
    for (std::size_t j = 0; j <= i; ++j) weight = max(weight, abs(scaled_.matrix[i][j]));
  }
  for (const LinearConstraint<Real>& each : constraints) {
    if (each.is_equation() && weight > Real(0.0) && weight < Real(0x1p300))
      constant_fall = constant_fall + stiffen_across(each, offsets, weight * 8.0);
  }
  if (!split_off_convex_form()) return -infinity;
  std::size_t n = scaled_.size();
  parabolas_.resize(n);
  program_.reset(n, 0);
  for (std::size_t i = 0; i < n; ++i) {
    Real bend = form_.diagonal(i) - scaled_.matrix[i][i] + scaled_.uncertainty[i];
    parabolas_[i] = {scaled_.slope[i], bend};
    program_.slope[i] = midpoint(scaled_.slope[i]);
    if (bend <= Real(0.0)) continue;
    // A concave parabola is least at an end, where it meets its chord.
    if (!is_bounded(scaled_.side[i])) return -infinity;
    program_.slope[i] = program_.slope[i] - bend * (scaled_.side[i].hi - scaled_.side[i].neg_lo);
  }
  if (!program_.solve(form_, scaled_.side)) return -infinity;
  // With this, no product of the tangent plane overflows.
  auto moderate = [](const Real& y) { return abs(y) < Real(0x1p80); };
  if (!std::ranges::all_of(program_.solution, moderate)) return -infinity;

  Real bound = -sum_falls(constant_fall + lay_tangent_plane(), scaled_.side);
  if (bound > level) return infinity;
  for (std::size_t i = 0; i < n; ++i) {
    // The term that the tangent plane dropped is at least k (u_i - y_i)^2.
    const Real& k = form_.stiffness(i);
    const Real& y = program_.solution[i];
    Interval<Real> pull = {-k * y, k * y};
    Parabola<Real> stiffer = {parabolas_[i].slope - pull - pull, parabolas_[i].bend - k};
    Interval<Real>& side = scaled_.side[i];
    if (!stiffer.keep_below(level + other_falls_[i] + times(pull, y).neg_lo, side)) return infinity;
    Interval<Real>& offset = offsets[scaled_.variable[i]];
    offset = intersect(offset, scale_up(side, scaled_.unit[i]));
    if (is_empty(offset)) return infinity;
  }
  return bound;
}

template class Bounder<double>;
template class Bounder<BigFloat>;

}  // namespace abound::solvers::optimization
