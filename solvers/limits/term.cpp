#include "solvers/limits/term.h"

#include <algorithm>

namespace abound::solvers::limits {
namespace {

template <class Real>
Terms<Real> sum(Terms<Real> a, const Terms<Real>& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  a.insert(a.end(), b.begin(), b.end());
  return Term<Real>::collected(std::move(a));
}

// The sign of a - b as t goes to 0, for sums without waves.
template <class Real>
int compare_sums(const Terms<Real>& a, const Terms<Real>& b) {
  for (std::size_t i = 0; i < std::max(a.size(), b.size()); ++i) {
    const int lead = i == a.size() ? -1 : i == b.size() ? 1 : a[i].scale.compare(b[i].scale);
    if (lead != 0) return lead > 0 ? a[i].coefficient.sign() : -b[i].coefficient.sign();
    if (const int order = compare_numbers(a[i].coefficient, b[i].coefficient)) return order;
  }
  return 0;
}

// Negative if a comes first. Of terms of one size, the one without a wave does.
template <class Real>
int order(const Term<Real>& a, const Term<Real>& b) {
  if (const int size = b.scale.compare(a.scale)) return size;
  if (const int speed = compare_sums(a.phase, b.phase)) return speed;
  return int{a.is_sine} - int{b.is_sine};
}

}  // namespace

template <class Real>
Scale<Real> Scale<Real>::operator*(const Scale& other) const {
  return {power + other.power, logs + other.logs, sum(growth, other.growth)};
}

template <class Real>
Scale<Real> Scale<Real>::raised(const Number<Real>& exponent) const {
  return {power * exponent, logs * exponent, Term<Real>::scaled(growth, exponent)};
}

// An exponent beats every multiple of L, and L every multiple of log L.
template <class Real>
int Scale<Real>::compare(const Scale& other) const {
  if (const int by_growth = compare_sums(growth, other.growth)) return by_growth;
  if (const int by_power = compare_numbers(other.power, power)) return by_power;
  return compare_numbers(logs, other.logs);
}

template <class Real>
Terms<Real> Term<Real>::collected(Terms<Real> terms) {
  Terms<Real> result;
  result.reserve(terms.size());
  for (Term& term : terms) {
    auto place = result.end();
    int relation = 1;
    while (place != result.begin() && (relation = order(place[-1], term)) > 0) --place;
    if (relation == 0) {
      place[-1].coefficient = place[-1].coefficient + term.coefficient;
    } else {
      result.insert(place, std::move(term));
    }
  }
  std::erase_if(result, [](const Term& term) { return term.coefficient.is_zero(); });
  return result;
}

template <class Real>
Terms<Real> Term<Real>::scaled(Terms<Real> terms, const Number<Real>& factor) {
  if (factor.is_zero()) return {};
  for (Term& term : terms) term.coefficient = term.coefficient * factor;
  return terms;
}

template <class Real>
void Term<Real>::append_with_phase(Terms<Real> any_phase, bool takes_sine, Terms<Real>& sum) const {
  if (any_phase.empty() && takes_sine) return;
  const bool flips = !any_phase.empty() && any_phase[0].coefficient.sign() < 0;
  sum.push_back({flips && takes_sine ? -coefficient : coefficient, scale,
                 flips ? scaled(std::move(any_phase), -1.0) : std::move(any_phase), takes_sine});
}

// 2 cos a cos b = cos(a + b) + cos(a - b)      2 sin a sin b = -cos(a + b) + cos(a - b)
// 2 sin a cos b = sin(a + b) + sin(a - b)      2 cos a sin b = sin(a + b) - sin(a - b)
template <class Real>
void Term<Real>::multiply(const Term& other, Terms<Real>& product) const {
  const Term& wave = has_wave() ? *this : other;
  Term both{coefficient * other.coefficient, scale * other.scale, wave.phase, wave.is_sine};
  if (!has_wave() || !other.has_wave()) return product.push_back(std::move(both));
  const Number<Real> half = both.coefficient * 0.5;
  both.coefficient = is_sine && other.is_sine ? -half : half;
  both.append_with_phase(sum(phase, other.phase), is_sine != other.is_sine, product);
  both.coefficient = !is_sine && other.is_sine ? -half : half;
  both.append_with_phase(sum(phase, scaled(other.phase, -1.0)), is_sine != other.is_sine, product);
}

// The logarithmic derivative of a scale is power/t - logs/(t L) + growth'.
template <class Real>
void Term<Real>::differentiate_amplitude(Terms<Real>& derivative) const {
  Terms<Real> factors = {{scale.power, {.power = -1.0}}, {-scale.logs, {-1.0, -1.0}}};
  for (const Term& term : scale.growth) term.differentiate_amplitude(factors);
  for (const Term& factor : factors) {
    if (!factor.coefficient.is_zero()) multiply(factor, derivative);
  }
}

template struct Scale<double>;
template struct Scale<BigFloat>;
template struct Term<double>;
template struct Term<BigFloat>;

}  // namespace abound::solvers::limits
