#include "solvers/distributions/families.h"

#include <cmath>

#include "codegen/functions.h"
#include "solvers/integration/sum.h"

namespace abound::solvers::distributions {
namespace {

using runtime::BigFloat;
using runtime::Elementary;
using runtime::infinity;
using runtime::WorkingPrecision;

Wide number(double value) { return Wide::point(value); }

Description blank(const Wide& mean, const Wide& support, int order) {
  Description result{mean, support};
  result.central.whole.assign(order + 1, Wide::whole());
  result.central.below.assign(order + 1, infinity);
  result.central.whole[0] = number(1);
  result.central.whole[1] = number(0);
  return result;
}

Wide apply(Elementary function, const Wide& argument) {
  return codegen::Functions<BigFloat>::image(function, argument);
}

// For X ~ beta(p, q) with mean m, P(X < m) is m^p (1 - m)^q / B(p, q) times this hypergeometric
// series. The ratio of its terms moves monotonically towards m, which bounds the tail.
Wide beta_series(const Wide& p, const Wide& mean) {
  constexpr int most_terms = 20'000;
  const auto epsilon = power_of_half<BigFloat>(WorkingPrecision::bits());
  Wide term = number(1) / p;
  Wide sum = number(0);
  for (int i = 0;; ++i) {
    const Wide ratio = (p + number(i) * mean) / (p + number(i + 1));
    if (term.hi <= epsilon * sum.lo() || i == most_terms) {
      const Wide rest = number(1) - max(ratio, mean);
      return sum + Wide::between(0.0, rest.lo() > 0.0 ? (term / rest).hi : BigFloat(infinity));
    }
    sum = sum + term;
    term = term * ratio;
  }
}

// The standard normal density over its value at a point, so that far tails do not underflow.
class Bell {
 public:
  explicit Bell(Wide reference) : reference_(std::move(reference)) {}

  Wide at(const Wide& y) const {
    return apply(Elementary::Exp, (reference_ - y) * (reference_ + y) * number(0.5));
  }

  Wide integral(const Wide& lo, const Wide& hi) const {
    const BigFloat far = sqrt_up(BigFloat(WorkingPrecision::bits() / 4.0));
    if (lo.lo() > far && hi.lo() > far) return mills_ratio(lo) * at(lo) - mills_ratio(hi) * at(hi);
    if (lo.hi < -far && hi.hi < -far) return integral(-hi, -lo);
    const Wide root_half = apply(Elementary::Sqrt, number(0.5));
    const Wide root_half_pi =
        apply(Elementary::Sqrt, number(2) * apply(Elementary::Atan, number(1)));
    return at(number(0)) * root_half_pi *
           (apply(Elementary::Erf, hi * root_half) - apply(Elementary::Erf, lo * root_half));
  }

  // The integrals of (y - mean)^j times this over [lo, hi]. By parts, since its slope is -y times
  // it.
  std::vector<Wide> moments(const Wide& lo, const Wide& hi, const Wide& mean, int order) const {
    std::vector<Wide> result{integral(lo, hi)};
    Wide at_lo = at(lo);
    Wide at_hi = at(hi);
    for (int j = 0; j < order; ++j) {
      const Wide earlier = j == 0 ? number(0) : number(j) * result[j - 1];
      result.push_back(earlier - mean * result[j] + at_lo - at_hi);
      at_lo = at_lo * (lo - mean);
      at_hi = at_hi * (hi - mean);
    }
    return result;
  }

 private:
  // The tail past y over the density at y, by Laplace's continued fraction
  // 1 / (y + 1 / (y + 2 / (y + ...))), of which every remainder is positive.
  static Wide mills_ratio(const Wide& y) {
    Wide rest = Wide::between(0.0, infinity);
    // Level k shrinks the width by about k / y^2, so a far tail needs few. Any number is sound.
    const int bits = WorkingPrecision::bits();
    const double least = std::min(roughly(y.lo()), 1e150);
    const double gain = std::max(1.0, std::log2(least * least / bits));
    for (int k = static_cast<int>(bits / gain) + 2; k > 0; --k) rest = number(k) / (y + rest);
    return number(1) / (y + rest);
  }

  Wide reference_;
};

// The greatest E[Z^j] at odd j, for Z <= reach with mean 0. The third derivative of z^j is never
// negative, so the quadratic that meets it at `reach` and touches it at -variance / reach lies
// above it, and the distribution on those two points attains that quadratic's expectation.
BigFloat greatest_odd_moment(const Wide& variance, const Wide& reach, int j) {
  if (!(reach.hi > 0.0)) return 0.0;
  return ((variance * power(reach, j) - square(reach) * power(variance / reach, j)) /
          (variance + square(reach)))
      .hi;
}

}  // namespace

Wide power(const Wide& base, int exponent) {
  if (exponent == 0) return number(1);
  const Wide even = square(power(base, exponent / 2));
  return exponent % 2 == 1 ? even * base : even;
}

Description uniform(const Wide& a, const Wide& b, int order) {
  Description result = blank((a + b) * number(0.5), hull(a, b), order);
  for (int j = 1; j <= order; ++j) {
    const Wide absolute = power((b - a) * number(0.5), j) / number(j + 1);
    result.central.whole[j] = j % 2 == 0 ? absolute : number(0);
    result.central.below[j] = absolute.hi * 0.5;
  }
  return result;
}

// Integration by parts gives E[X (1 - X) g'(X)] = (p + q) E[(X - mean) g(X)]. With g a power of
// X - mean, that is a recurrence, and it also holds for the part of each moment below the mean.
Description beta(const Wide& p, const Wide& q, int order) {
  const Wide mean = p / (p + q);
  const Wide rest = q / (p + q);
  auto recur = [&](std::vector<Wide>& moments) {
    for (int j = 1; j < order; ++j) {
      moments[j + 1] = number(j) * (mean * rest * moments[j - 1] + (rest - mean) * moments[j]) /
                       (p + q + number(j));
    }
  };
  Description result = blank(mean, Wide::between(0.0, 1.0), order);
  recur(result.central.whole);

  // The probabilities on the two sides add up to 1, which gives their common factor.
  const Wide lower_series = beta_series(p, mean);
  const Wide factor = number(1) / (lower_series + beta_series(q, rest));
  std::vector<Wide> lower(order + 1);
  lower[0] = factor * lower_series;
  lower[1] = -factor / (p + q);
  recur(lower);
  for (int j = 1; j <= order; j += 2) result.central.below[j] = lower[j].neg_lo;
  return result;
}

// By parts, E[Z^(j + 1)] = j sigma^2 E[Z^(j - 1)].
Description normal(const Wide& mu, const Wide& sigma, int order) {
  Description result = blank(mu, Wide::whole(), order);
  std::vector<Wide>& moments = result.central.whole;
  for (int j = 1; j < order; ++j) moments[j + 1] = number(j) * square(sigma) * moments[j - 1];
  return result;
}

// By parts, E[Z^j] = j m E[Z^(j - 1)] + (-m)^j for the mean m.
Description exponential(const Wide& rate, int order) {
  const Wide mean = number(1) / rate;
  Description result = blank(mean, Wide::between(0.0, infinity), order);
  std::vector<Wide>& moments = result.central.whole;
  for (int j = 2; j <= order; ++j) moments[j] = number(j) * mean * moments[j - 1] + power(-mean, j);
  return result;
}

Description truncated_normal(const Wide& mu, const Wide& sigma, const Wide& a, const Wide& b,
                             int order) {
  const Wide lo = (a - mu) / sigma;
  const Wide hi = (b - mu) / sigma;
  const Bell bell(Wide::point(min(max(BigFloat(0.0), lo.lo()), hi.hi)));
  const Wide mass = bell.integral(lo, hi);
  const Wide mean = intersect((bell.at(lo) - bell.at(hi)) / mass, hull(lo, hi));

  Description result = blank(mu + sigma * mean, hull(a, b), order);
  const std::vector<Wide> whole = bell.moments(lo, hi, mean, order);
  const std::vector<Wide> lower = bell.moments(lo, mean, mean, order);
  for (int j = 1; j <= order; ++j) {
    const Wide unit = power(sigma, j) / mass;
    if (j > 1) result.central.whole[j] = whole[j] * unit;
    result.central.below[j] = (lower[j] * unit).neg_lo;
  }
  return result;
}

Description from_two_moments(const Wide& mean, const Wide& variance, const Wide& a, const Wide& b,
                             int order) {
  Description result = blank(mean, hull(a, b), order);
  const Wide down = Wide::point((mean - a).hi);
  const Wide up = Wide::point((b - mean).hi);
  for (int j = 2; j <= order; ++j) {
    if (j % 2 == 0) {
      // From below by Jensen's inequality.
      result.central.whole[j] = {power(variance, j / 2).neg_lo,
                                 (variance * power(max(down, up), j - 2)).hi};
    } else {
      result.central.whole[j] = {greatest_odd_moment(variance, down, j),
                                 greatest_odd_moment(variance, up, j)};
      result.central.below[j] = (variance * power(down, j - 2)).hi;
    }
  }
  return result;
}

template <class Real>
Description empirical(const std::vector<Interval<Real>>& samples, int order) {
  using integration::Sum;
  auto average = [&](const Sum<Real>& sum) {
    return scale_down(sum.total(), Real(static_cast<double>(samples.size())));
  };
  Sum<Real> total;
  Interval<Real> support = samples[0];
  for (const Interval<Real>& sample : samples) {
    total.add(sample);
    support = hull(support, sample);
  }
  const Interval<Real> mean = intersect(average(total), support);

  std::vector<Sum<Real>> whole(order + 1), lower(order + 1);
  for (const Interval<Real>& sample : samples) {
    const Interval<Real> offset = sample - mean;
    Interval<Real> term = offset;
    for (int j = 1; j <= order; ++j, term = term * offset) {
      whole[j].add(term);
      if (j % 2 == 1) lower[j].add(min(term, Interval<Real>::point(0.0)));
    }
  }
  using runtime::convert;
  Description result = blank(convert<BigFloat>(mean), convert<BigFloat>(support), order);
  for (int j = 1; j <= order; ++j) {
    if (j > 1) result.central.whole[j] = convert<BigFloat>(average(whole[j]));
    if (j % 2 == 1) result.central.below[j] = average(lower[j]).neg_lo;
  }
  return result;
}

template Description empirical(const std::vector<Interval<double>>&, int);
template Description empirical(const std::vector<Wide>&, int);

}  // namespace abound::solvers::distributions
