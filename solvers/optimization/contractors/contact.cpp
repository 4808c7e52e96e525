#include "solvers/optimization/contractors/contact.h"

#include "ir/exact/coefficients.h"
#include "ir/exact/fractions.h"

namespace abound::solvers::optimization {
namespace {

// An expansion that is likely to take more interval operations than this is not tried.
constexpr double max_cost = 2e6;
// Neighbouring boxes mostly try the same few points.
constexpr std::size_t max_cached_series = 256;
// After so many failures, attempts are rationed.
constexpr std::size_t patience = 500;
// If one box takes more interval operations than this, a series in exact numbers takes seconds.
// Only a few points of a round are then looked at, and only one that touches is expanded about.
constexpr std::size_t cost_of_large_function = 50'000, points_of_large_function = 4;

template <class Real>
ir::Rational simplest_fraction(const Interval<Real>& side) {
  Interval<double> rounded = runtime::convert<double>(side);
  auto fraction = ir::simplest_fraction(rounded.lo(), rounded.hi);
  return fraction ? *fraction : ir::Rational::from_double(simplest(rounded));
}

int next_degree(int degree) { return degree < 8 ? degree + 2 : degree + degree / 4 * 2; }

}  // namespace

template <class Real>
void Contact<Real>::contract(Round<Real>& round) {
  if (!round.goal.seeks_contact) return;
  Survivors<Real>& survivors = round.survivors;
  Incumbent<Real>& best = round.best;
  const Real cutoff = round.aim().cutoff;
  std::vector<std::pair<std::size_t, Fractions>> candidates;
  const bool is_large = problem_.model.for_boxes().cost() > cost_of_large_function;
  for (std::size_t s = 0; s < survivors.size(); ++s) {
    if (is_large && candidates.size() == points_of_large_function) break;
    if (survivors[s].rank.bound >= cutoff) continue;
    Fractions& point = candidates.emplace_back(s, Fractions()).second;
    std::span<Real> sample = sampler_.add();
    ConstBox<Real> sides = survivors.sides(s);
    for (std::size_t i = 0; i < sides.size(); ++i) {
      point.push_back(simplest_fraction(sides[i]));
      sample[i] = problem_.space.place(i, sides[i], midpoint(point[i].to_interval<Real>()));
    }
  }
  if (candidates.empty()) return;
  const Batch<Real>& samples = sampler_.run(best);
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    const auto& [s, point] = candidates[k];
    Interval<Real> value = samples.range(k);
    if (!samples.is_defined(k) || settings_.out_of_time() != Stop::None) continue;
    if (!(value.lo() <= best.value.hi) || !(value.hi >= min(cutoff, Real(0.0)))) continue;
    if (is_large && !contains_zero(value)) continue;
    excluded_.clear();
    const bool is_strict = round.goal.is_strict && contains_zero(value) &&
                           find_excluded_faces(point, survivors.sides(s));
    if (!is_strict && !(value.hi >= cutoff)) continue;
    if (failures_ > patience && !backoff_.is_due()) continue;
    Real& least = survivors[s].rank.bound;
    const Real at_point = bound(point, survivors.sides(s), best);
    least = max(least, is_strict && at_point == Real(0.0) ? round.goal.ceiling : at_point);
    failures_ += least < cutoff;
    backoff_.record(least >= cutoff);
  }
}

// A variable is listed if, with it held at the point's coordinate, the box fails a constraint.
template <class Real>
bool Contact<Real>::find_excluded_faces(const Fractions& point, ConstBox<Real> sides) {
  if (problem_.constraints() == 0) return false;
  const std::size_t n = sides.size();
  batch_.boxes.resize(n, n);
  for (std::size_t face = 0; face < n; ++face) {
    for (std::size_t i = 0; i < n; ++i) {
      batch_.boxes.set(face, i, i == face ? point[i].to_interval<Real>() : sides[i]);
    }
  }
  batch_.evaluate(problem_.model.for_boxes());
  for (std::uint32_t face = 0; face < n; ++face) {
    bool is_excluded = false;
    for (std::size_t k = 0; k < problem_.constraints(); ++k) {
      is_excluded = is_excluded || !problem_.demands[k].may_hold(batch_.range(face, 1 + k));
    }
    if (is_excluded) excluded_.push_back(face);
  }
  return !excluded_.empty();
}

// Raises the degree for as long as the expansion is too flat to tell.
template <class Real>
Real Contact<Real>::bound(const Fractions& point, ConstBox<Real> sides, Incumbent<Real>& best) {
  std::size_t n = sides.size();
  point_.resize(n);
  sides_.resize(n);
  offsets_.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    point_[i] = point[i].to_interval<Real>();
    sides_[i] = hull(sides[i], point_[i]);
    offsets_[i] = sides_[i] - point_[i];
  }
  Real least = -infinity;
  if (test_enclosure(problem_.model.for_boxes()) == Lowest::AtOrigin) {
    least = coefficients_[0].lo();
    if (width(coefficients_[0]) == Real(0.0)) return least;
  }
  Lowest result = Lowest::TooFlat;
  for (int degree = 2, last = 2; result == Lowest::TooFlat && last < highest_degree_;
       last = std::exchange(degree, std::min(next_degree(degree), highest_degree_))) {
    // A product of two polynomials has as many pairs of terms as one in twice the variables.
    double growth = static_cast<double>(ir::count_monomials(2 * n, degree)) /
                    static_cast<double>(ir::count_monomials(2 * n, last));
    if (degree > 2 && static_cast<double>(cost_) * growth > max_cost) break;
    if (settings_.out_of_time() != Stop::None) break;
    if (auto exact = test_exact_series(point, degree, best)) {
      result = *exact;
    } else if (const auto* evaluator = problem_.model.evaluator(degree, ir::Method::Fast)) {
      result = test_enclosure(*evaluator);
    } else {
      break;
    }
  }
  // A function that is too flat at one point after another touches along a curve, where no degree
  // will do.
  if (result == Lowest::TooFlat && std::exchange(last_flat_point_, point) != point) {
    highest_degree_ = std::max(highest_degree_ / 2, 4);
  }
  return result == Lowest::AtOrigin ? max(least, coefficients_[0].lo()) : least;
}

template <class Real>
Lowest Contact<Real>::test_enclosure(const codegen::Evaluator<Real>& evaluator) {
  batch_.boxes.resize(sides_.size(), 1);
  for (std::size_t i = 0; i < sides_.size(); ++i) batch_.boxes.set(0, i, sides_[i], point_[i].hi);
  batch_.evaluate(evaluator);
  cost_ = evaluator.cost();
  coefficients_.resize(batch_.layout().terms.size());
  for (std::size_t t = 0; t < coefficients_.size(); ++t)
    coefficients_[t] = batch_.coefficient(0, t);
  return test_coefficients();
}

// Taylor's theorem: the coefficients below the top degree are those at the point, where exact ones
// can stand in for intervals, and the top ones are those at some point of the box. Nothing if the
// function may not be smooth enough for that.
template <class Real>
std::optional<Lowest> Contact<Real>::test_exact_series(const Fractions& point, int degree,
                                                       Incumbent<Real>& best) {
  constexpr std::size_t at_point = 0, over_box = 1;
  const auto* derivatives = problem_.model.evaluator(degree, ir::Method::Derivatives);
  if (!derivatives) return std::nullopt;
  batch_.boxes.resize(sides_.size(), 2);
  bool is_real = !problem_.space.has_pinned();
  for (std::size_t i = 0; i < sides_.size(); ++i) {
    batch_.boxes.set(at_point, i, point_[i], point_[i].hi);
    batch_.boxes.set(over_box, i, sides_[i], point_[i].hi);
    is_real = is_real && width(point_[i]) == Real(0.0);
  }
  batch_.evaluate(*derivatives);
  cost_ = derivatives->cost();
  if (!batch_.is_defined(at_point) || !batch_.is_defined(over_box)) return std::nullopt;
  const ExactCoefficients& exact = exact_series(point, batch_.layout());
  if (!exact) return std::nullopt;

  const std::vector<ir::Monomial>& terms = batch_.layout().terms;
  coefficients_.resize(terms.size());
  bool is_smooth = true;
  for (std::size_t t = 0; t < terms.size(); ++t) {
    Interval<Real> everywhere = batch_.coefficient(over_box, t);
    is_smooth = is_smooth && (is_finite(everywhere.neg_lo) || is_finite(everywhere.hi));
    if (t >= exact->size()) {
      coefficients_[t] = everywhere;
    } else if (const std::optional<ir::Rational>& number = (*exact)[t]) {
      coefficients_[t] = number->to_interval<Real>();
    } else {
      coefficients_[t] = batch_.coefficient(at_point, t);
    }
  }
  auto value = [&](std::size_t output) {
    return output == 0 ? coefficients_[0] : batch_.range(at_point, output);
  };
  if (is_real) offer(problem_, batch_, at_point, value, best);
  return is_smooth ? std::optional(test_coefficients()) : std::nullopt;
}

// Of the terms below the top degree.
template <class Real>
auto Contact<Real>::exact_series(const Fractions& point, const ir::Layout& layout)
    -> const ExactCoefficients& {
  if (series_.size() > max_cached_series) series_.clear();
  auto [entry, is_new] = series_.try_emplace({layout.degree, point});
  if (is_new) {
    runtime::RoundNearest for_builder;
    auto top = std::ranges::find(layout.terms, layout.degree, ir::degree_of);
    entry->second =
        ir::exact_coefficients(problem_.model.function(), point, {layout.terms.begin(), top});
  }
  return entry->second;
}

template <class Real>
Lowest Contact<Real>::test_coefficients() {
  const ir::Layout& layout = batch_.layout();
  if (excluded_.empty()) {
    return test_origin<Real>(layout.terms, layout.degree, coefficients_, offsets_);
  }
  return test_origin_strictly<Real>(layout.terms, layout.degree, coefficients_, offsets_,
                                    excluded_);
}

template class Contact<double>;
template class Contact<BigFloat>;

}  // namespace abound::solvers::optimization
