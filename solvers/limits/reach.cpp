#include "solvers/limits/reach.h"

namespace abound::solvers::limits {

using codegen::Functions;

namespace {

// The integral of u^b e^-u from x on, over x^b e^-x. Legendre's continued fraction for it is
// x/(x - b/(1 + 1/(x + (1 - b)/(1 + 2/(x + ...))))), and for b < 0 every remainder is positive.
template <class Real>
Interval<Real> gamma_fraction(const Interval<Real>& b, const Interval<Real>& x) {
  using I = Interval<Real>;
  // It gains about 6 sqrt(levels x) bits. Any number of levels is sound.
  const double bits = bits_of<Real>();
  const int levels =
      static_cast<int>(std::min(bits * bits / 32 / roughly(x.hi) + bits / 4, 8 * bits));
  I rest = {Real(0.0), Real(infinity)};
  for (int k = levels; k > 0; --k) {
    rest = (I::point(k - 1.0) - b) / (I::point(1.0) + I::point(1.0 * k) / (x + rest));
  }
  return x / (x + rest);
}

}  // namespace

template <class Real>
Reach<Real>::Reach(const I& end)
    : end_(end), depth_(-Functions<Real>::image(Elementary::Log, end)) {}

template <class Real>
auto Reach<Real>::depth() const -> const I& {
  if (depth_.lo() < Real(1.0)) throw Unresolved();
  return depth_;
}

template <class Real>
void Reach<Real>::require_positive(const Scale<Real>& scale) const {
  if (!scale.logs.is_zero() && !(depth_.lo() > Real(0.0))) throw Unresolved();
}

template <class Real>
auto Reach<Real>::at_end(const Terms<Real>& sum) const -> I {
  I total = zero<Real>();
  for (const Term<Real>& term : sum) total = total + at_end(term);
  return total;
}

// With a growth all goes into the exponent, where the factors cannot overflow one by one.
template <class Real>
auto Reach<Real>::at_end(const Scale<Real>& scale) const -> I {
  const I logs = scale.logs.is_zero() ? I::point(1.0) : Number<Real>::power_of(depth(), scale.logs);
  if (scale.growth.empty()) return Number<Real>::power_of(end_, scale.power) * logs;
  return Functions<Real>::image(Elementary::Exp,
                                at_end(scale.growth) - scale.power.value() * depth_) *
         logs;
}

template <class Real>
auto Reach<Real>::at_end(const Term<Real>& term) const -> I {
  const I amplitude = term.coefficient.value() * at_end(term.scale);
  if (!term.has_wave()) return amplitude;
  return amplitude * Functions<Real>::image(term.is_sine ? Elementary::Sin : Elementary::Cos,
                                            at_end(term.phase));
}

template <class Real>
auto Reach<Real>::range(const Scale<Real>& scale) const -> I {
  const int trend = scale.trend();
  if (trend == 0) return I::point(1.0);
  if (trend < 0) return {Real(0.0), greatest(scale)};
  const Real inverse = greatest(scale.raised(-1.0));
  return {
      is_finite(inverse) ? Real(-1.0) / max(inverse, Real(runtime::smallest_double)) : Real(0.0),
      Real(infinity)};
}

template <class Real>
Real Reach<Real>::greatest(const Scale<Real>& vanishing) const {
  const auto& [power, logs, growth] = vanishing;
  if (!growth.empty()) {
    // Its logarithm is growth - power L + logs log L, with log L in [0, L]. Over the leading scale
    // S of the growth that is bounded. If it is negative, the least S gives the most.
    const Scale<Real>& lead = growth[0].scale;
    I share = zero<Real>();
    for (const Term<Real>& term : growth)
      share = share + term.coefficient.value() * range(term.scale / lead);
    const I of_depth = hull(logs.value(), zero<Real>()) - power.value();
    if (of_depth.hi > Real(0.0)) share = share + of_depth * range(Scale<Real>{.logs = 1.0} / lead);
    // Dropping a negative multiple of L needs L >= 0.
    if (!logs.is_zero()) depth();
    if (!(share.hi < Real(0.0)) || (!power.is_zero() && depth_.lo() < Real(0.0))) return infinity;
    return Functions<Real>::image(Elementary::Exp, share * range(lead)).hi;
  }
  // exp(-power L) L^logs rises with L up to logs/power, and then falls.
  if (logs.sign() <= 0 || (logs.value() / power.value()).hi <= depth().lo())
    return at_end(vanishing).hi;
  const I peak = logs.value() / power.value();
  return (Functions<Real>::image(Elementary::Exp, -logs.value()) *
          Number<Real>::power_of(peak, logs))
      .hi;
}

template <class Real>
bool Reach<Real>::is_integrable(const Scale<Real>& scale) {
  return scale.compare({-1.0, -1.0}) < 0;
}

template <class Real>
auto Reach<Real>::integral(const Scale<Real>& scale) const -> I {
  if (!scale.growth.empty()) return {Real(0.0), greatest(scale) * end_.hi};
  const Number<Real> a = scale.power + 1.0;
  // -L^(b + 1)/(b + 1) is a primitive of L^b/t, and for b < -1 it vanishes with t.
  if (a.sign() == 0)
    return -at_end(Scale<Real>{.logs = scale.logs + 1.0}) / (scale.logs + 1.0).value();
  // By parts, I(b) = (h^a L^b + b I(b - 1))/a for the integral I(b) of t^(a - 1) L^b.
  constexpr int most_steps = 200;
  I sum = zero<Real>(), weight = I::point(1.0);
  Number<Real> b = scale.logs;
  for (int step = 0; b.sign() > 0; ++step, b = b - 1.0) {
    if (step == most_steps) return {Real(0.0), Real(infinity)};
    sum = sum + weight * at_end(Scale<Real>{a, b}) / a.value();
    weight = weight * b.value() / a.value();
  }
  const I share = b.sign() == 0 ? I::point(1.0) : gamma_fraction(b.value(), a.value() * depth());
  return sum + weight * at_end(Scale<Real>{a, b}) / a.value() * share;
}

template class Reach<double>;
template class Reach<BigFloat>;

}  // namespace abound::solvers::limits
