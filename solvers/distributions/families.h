// The mean, support and central moments of each family, at the working precision. They take checked
// arguments. A bound that a family does not know is left infinite.
#pragma once

#include "solvers/distributions/moments.h"

namespace abound::solvers::distributions {

Description uniform(const Wide& a, const Wide& b, int order);
Description beta(const Wide& p, const Wide& q, int order);
Description normal(const Wide& mu, const Wide& sigma, int order);
Description exponential(const Wide& rate, int order);
Description truncated_normal(const Wide& mu, const Wide& sigma, const Wide& a, const Wide& b,
                             int order);
// Holds for every distribution on [a, b] with this mean and variance.
Description from_two_moments(const Wide& mean, const Wide& variance, const Wide& a, const Wide& b,
                             int order);
template <class Real>
Description empirical(const std::vector<Interval<Real>>& samples, int order);

Wide power(const Wide& base, int exponent);

}  // namespace abound::solvers::distributions
