// The functions of a germ from which all others are made.
#include <algorithm>

#include "ir/exact/coefficients.h"
#include "solvers/limits/germ.h"

namespace abound::solvers::limits {
namespace {

using codegen::Functions;

// The exact Taylor coefficients of a function at one point, found together at the first request.
class ExactCoefficients {
 public:
  ExactCoefficients(Elementary function, LazyExact center, LazyExact exponent, int degree)
      : function_(function),
        center_(std::move(center)),
        exponent_(std::move(exponent)),
        budget_{degree, 10'000} {}

  ir::ExactNumber of(int order) {
    try {
      if (!series_) {
        series_ = ir::exact_function(
            function_, ir::ExactSeries::variable(0, center_.get(), budget_), exponent_.get());
      }
      return series_->coefficient(order);
    } catch (const ir::NoExactSeries&) {
      return ir::ExactNumber::unknown();
    }
  }

 private:
  Elementary function_;
  LazyExact center_, exponent_;
  ir::ExactSeries::Budget budget_;
  std::optional<ir::ExactSeries> series_;
};

}  // namespace

// The sum of F_j(center) offset^j for j < n, plus F_n(y) offset^n for some y on the way. If the way
// crosses a pole or leaves the domain, where the theorem fails, F_n is given as the whole line.
template <class Real>
auto GermAlgebra<Real>::taylor(Elementary function, const N& center, const G& offset,
                               const N& exponent) const -> G {
  const int n = offset.is_zero() ? 1 : static_cast<int>(most_terms_) + 1;
  const auto at_center =
      Functions<Real>::derivatives(function, center.value(), n - 1, exponent.value());
  const auto exact =
      std::make_shared<ExactCoefficients>(function, center.exact(), exponent.exact(), n);
  G result;
  if (!offset.is_zero()) {
    const I way = center.value() + hull(range(offset), zero<Real>());
    result = G::within(Functions<Real>::derivatives(function, way, n, exponent.value())[n]);
  }
  for (int j = n; j-- > 0;) {
    const N coefficient(at_center[j], [&] {
      return LazyExact(center.exact(), exponent.exact(), [exact, j] { return exact->of(j); });
    });
    result = plus(product(result, offset), coefficient);
  }
  return result;
}

template <class Real>
auto GermAlgebra<Real>::smooth(Elementary function, const G& a) const -> std::optional<G> {
  const std::optional<N> center = limit(a);
  if (!center || !is_zero(Functions<Real>::outside(function, center->value()))) return std::nullopt;
  if (!is_bounded(Functions<Real>::derivatives(function, center->value(), 2)[2]))
    return std::nullopt;
  G offset = a;
  if (!center->is_zero()) offset.terms.erase(offset.terms.begin());
  return taylor(function, *center, offset, N());
}

template <class Real>
auto GermAlgebra<Real>::image(Elementary function, const G& a) const -> G {
  return G::within(Functions<Real>::image(function, range(a)));
}

template <class Real>
auto GermAlgebra<Real>::relative_to_lead(const G& a) const -> std::optional<G> {
  if (a.terms.empty() || a.terms[0].has_wave() || !a.terms[0].coefficient.has_sign())
    return std::nullopt;
  const Term<Real>& lead = a.terms[0];
  const G others{{a.terms.begin() + 1, a.terms.end()}, a.rest};
  G ratio = product(others, {{{N(1.0) / lead.coefficient, lead.scale.raised(-1.0)}}});
  if (ratio.is_zero() || ratio.lead().trend() < 0) return ratio;
  return std::nullopt;
}

// (c S (1 + w))^p = c^p S^p (1 + w)^p.
template <class Real>
auto GermAlgebra<Real>::power(const G& a, const N& exponent) const -> G {
  if (exponent.is_zero()) return G::constant(1.0);
  const std::optional<double> whole = exponent.small_integer();
  std::optional<G> ratio = relative_to_lead(a);
  if (ratio && !whole && a.terms[0].coefficient.sign() < 0) ratio.reset();
  // Products keep waves, and a polynomial exact.
  constexpr double most_products = 8;
  if (whole && *whole > 0 && *whole <= most_products && !(ratio && ratio->is_zero())) {
    G result = a;
    for (int i = 1; i < *whole; ++i) result = product(result, a);
    // Of a rest alone, the power below knows that its factors are one number.
    if (!result.terms.empty()) return result;
  }
  if (ratio) {
    reach_.require_positive(a.lead());
    const G lead{{{a.terms[0].coefficient.power(exponent), a.terms[0].scale.raised(exponent)}}};
    if (ratio->is_zero()) return lead;
    return product(lead, taylor(whole ? Elementary::IntegerPower : Elementary::RealPower, 1.0,
                                *ratio, exponent));
  }
  const auto [factor, scale] = factored(a);
  return normal({}, {{N::power_of(factor, exponent), scale.raised(exponent)}});
}

// log(c S (1 + w)) = log c + growth - power L + logs log L + log1p(w).
template <class Real>
auto GermAlgebra<Real>::log(const G& a) const -> G {
  if (a.is_zero()) return G::within(I::whole());
  const Scale<Real>& scale = a.lead();
  Terms<Real> terms = scale.growth;
  terms.push_back({-scale.power, {.logs = 1.0}});
  std::vector<Rest<Real>> rests;
  if (!scale.logs.is_zero()) {
    // log L has no scale of its own. It is 8 log(L^(1/8)), and 0 <= log y <= y/e for y >= 1.
    const Scale<Real> root{.logs = 0.125};
    reach_.range(root);  // Checks L >= 1.
    rests.push_back({scale.logs.value() * I::between(0.0, 3.0), root});
  }
  const std::optional<G> ratio = relative_to_lead(a);
  if (!ratio || a.terms[0].coefficient.sign() < 0) {
    rests.push_back({Functions<Real>::image(Elementary::Log, factored(a).factor)});
    return normal(std::move(terms), std::move(rests));
  }
  terms.push_back({a.terms[0].coefficient.image(Elementary::Log)});
  return sum(normal(std::move(terms), std::move(rests)),
             taylor(Elementary::Log1p, N(), *ratio, N()));
}

// A coefficient that is wide could not be compared with itself later.
template <class Real>
Terms<Real> GermAlgebra<Real>::take_exponents(G& a, bool takes_logs) const {
  auto fits = [&](const Term<Real>& term) {
    return !term.has_wave() && term.coefficient.has_sign() &&
           term.coefficient.exact().get().is_known() &&
           (term.scale.can_be_exponent() || (takes_logs && term.scale.compare({.logs = 1.0}) == 0));
  };
  const auto end = std::ranges::find_if_not(a.terms, fits);
  Terms<Real> taken(a.terms.begin(), end);
  a.terms.erase(a.terms.begin(), end);
  return taken;
}

// For a scale S that grows, exp(f S) is at least exp(lo S) and at most exp(hi S). A scale that
// cannot be an exponent is first measured by one that can.
template <class Real>
auto GermAlgebra<Real>::rough_exp(const Rest<Real>& a) const -> G {
  Scale<Real> scale = a.scale;
  if (!scale.can_be_exponent())
    scale = scale.growth.empty() ? Scale<Real>{.logs = 1.0} : Scale<Real>{-4.0};
  const I factor = a.factor * reach_.range(a.scale / scale);
  const bool grows = factor.lo() > Real(0.0);
  const double rate = grows ? -runtime::to_double(factor.neg_lo, runtime::Rounding::Up)
                            : runtime::to_double(factor.hi, runtime::Rounding::Up);
  if (!is_finite(rate)) return G::within({Real(0.0), Real(infinity)});
  const Scale<Real> bound = scale.can_be_exponent()
                                ? Scale<Real>{.growth = Term<Real>::collected({{rate, scale}})}
                                : Scale<Real>{.power = -rate};
  if (!scale.can_be_exponent()) reach_.range(scale);  // Checks L >= 1.
  return {{}, {{grows ? I::between(1.0, infinity) : I::between(0.0, 1.0), bound}}};
}

template <class Real>
auto GermAlgebra<Real>::exp(const G& a) const -> G {
  G small = a;
  Scale<Real> scale{.growth = take_exponents(small, true)};
  if (!scale.growth.empty() && !scale.growth.back().scale.can_be_exponent()) {
    scale.power = -scale.growth.back().coefficient;
    scale.growth.pop_back();
  }
  std::optional<G> factor;
  if (!small.is_zero() && small.lead().trend() > 0) {
    factor = rough_exp(factored(small));
  } else if (const std::optional<N> constant = limit(small)) {
    if (!constant->is_zero()) small.terms.erase(small.terms.begin());
    const N size = constant->image(Elementary::Exp);
    // A factor that would overflow stays in the exponent, where the leading term outweighs it.
    if (std::is_same_v<Real, double> && size.value().hi > Real(0x1p900) && a.lead().trend() > 0)
      return rough_exp(factored(a));
    factor = scaled(taylor(Elementary::Exp, N(), small, N()), size);
  }
  return product({{{1.0, scale}}}, factor ? *factor : image(Elementary::Exp, small));
}

// sin(p + v) = sin p cos v + cos p sin v, and cos(p + v) = cos p cos v - sin p sin v.
template <class Real>
auto GermAlgebra<Real>::wave(const G& a, bool is_sine) const -> G {
  G small = a;
  const Terms<Real> phase = take_exponents(small, false);
  auto of_small = [&](bool takes_sine) {
    return smooth(takes_sine ? Elementary::Sin : Elementary::Cos, small);
  };
  const std::optional<G> first = of_small(phase.empty() && is_sine);
  if (!first) return image(is_sine ? Elementary::Sin : Elementary::Cos, a);
  if (phase.empty()) return *first;
  G same, other;
  Term<Real>{1.0}.append_with_phase(phase, is_sine, same.terms);
  Term<Real>{is_sine ? 1.0 : -1.0}.append_with_phase(phase, !is_sine, other.terms);
  return sum(product(same, *first), product(other, of_small(true).value()));
}

#define ABOUND_INSTANTIATE(Real)                                                            \
  template Germ<Real> GermAlgebra<Real>::power(const G&, const N&) const;                   \
  template Germ<Real> GermAlgebra<Real>::exp(const G&) const;                               \
  template Germ<Real> GermAlgebra<Real>::log(const G&) const;                               \
  template Germ<Real> GermAlgebra<Real>::wave(const G&, bool) const;                        \
  template std::optional<Germ<Real>> GermAlgebra<Real>::smooth(Elementary, const G&) const; \
  template Germ<Real> GermAlgebra<Real>::image(Elementary, const G&) const;
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::limits
