#include "solvers/limits/elementary.h"

#include <algorithm>
#include <cmath>

namespace abound::solvers::limits {
namespace {

using ir::Signs;
using enum ir::Elementary;

// Each identity holds wherever the function has a value and the argument has the sign that was
// tested. A function without one has its Taylor series where it is smooth, and else its range.
template <class Real>
class Identities {
 public:
  using G = Germ<Real>;
  using N = Number<Real>;
  using I = Interval<Real>;

  explicit Identities(const GermAlgebra<Real>& algebra) : with_(algebra) {}

  G of(Elementary function, const G& a) const {
    if (function == Exp) return with_.exp(a);
    if (function == Log) return with_.log(a);
    if (function == Sqrt) return root(a);
    if (function == Sin || function == Cos) return with_.wave(a, function == Sin);
    if (function == Abs || function == Relu || function == Signum) return kink(function, a);
    if (function == Floor) return floor(a);
    if (function == Ceil) return minus(floor(minus(a)));
    if (std::optional<G> series = with_.smooth(function, a)) return *series;
    if (std::optional<G> result = anywhere(function, a)) return *result;
    const Signs signs = with_.signs(a);
    std::optional<G> result;
    if (signs == Signs::Positive) result = of_positive(function, a);
    if (signs == Signs::Negative) result = of_negative(function, a);
    return result ? *result : with_.image(function, a);
  }

 private:
  G minus(const G& a) const { return with_.scaled(a, -1.0); }
  G half(const G& a) const { return with_.scaled(a, 0.5); }
  G root(const G& a) const { return with_.power(a, 0.5); }
  G inverse(const G& a) const { return with_.power(a, -1.0); }
  G square(const G& a) const { return with_.power(a, 2.0); }
  G from(const N& number, const G& a) const { return with_.plus(minus(a), number); }
  bool is_large(const G& a) const { return a.lead().trend() > 0; }

  G kink(Elementary function, const G& a) const {
    const Signs signs = with_.signs(a);
    if (function != Signum && is_within(signs, Signs::NonNegative)) return a;
    if (function != Signum && is_within(signs, Signs::NonPositive))
      return function == Abs ? minus(a) : G();
    // A scale is positive, so it passes through the first two, and leaves the sign alone.
    const auto [factor, scale] = with_.factored(a);
    const I image = codegen::Functions<Real>::image(function, factor);
    return function == Signum ? G::within(image) : with_.normal({}, {{image, scale}});
  }

  G floor(const G& a) const {
    const I range = with_.range(a);
    if (!is_bounded(range)) return with_.difference(a, G::within(I::between(0.0, 1.0)));
    const double nearest = std::round(roughly(midpoint(range)));
    for (const double below : {nearest, nearest - 1}) {
      if (is_within(with_.signs(with_.plus(a, -below)), Signs::NonNegative) &&
          with_.signs(with_.plus(a, N(-below) - 1.0)) == Signs::Negative) {
        return G::constant(below);
      }
    }
    return with_.image(Floor, a);
  }

  std::optional<G> anywhere(Elementary function, const G& a) const {
    if (function == Expm1) return with_.plus(with_.exp(a), -1.0);
    if (function == Log1p) return with_.log(with_.plus(a, 1.0));
    if (function == Log2 || function == Log10) {
      return with_.scaled(with_.log(a), N(1.0) / N(function == Log2 ? 2.0 : 10.0).image(Log));
    }
    if (function == Tan) return with_.quotient(with_.wave(a, true), with_.wave(a, false));
    if (function == Sinh) return half(with_.difference(with_.exp(a), with_.exp(minus(a))));
    if (function == Cosh) return half(with_.sum(with_.exp(a), with_.exp(minus(a))));
    if (function == Atanh) return half(with_.difference(of(Log1p, a), of(Log1p, minus(a))));
    if (function == Acos) return from(N::pi() * 0.5, of(Asin, a));
    if (function == Swish) return with_.product(a, of(Sigmoid, a));
    if (function == Gelu)
      return half(with_.product(a, of(Erfc, with_.scaled(a, -N(0.5).power(0.5)))));
    if (function == Gamma || function == Lgamma) return near_gamma_pole(function, a);
    return std::nullopt;
  }

  // gamma(a) = gamma(a + n + 1) / (a (a + 1) ... (a + n)).
  std::optional<G> near_gamma_pole(Elementary function, const G& a) const {
    constexpr double farthest = -30;
    const std::optional<N> limit = with_.limit(a);
    const std::optional<double> pole = limit ? limit->small_integer() : std::nullopt;
    if (!pole || *pole > 0 || *pole < farthest) return std::nullopt;
    G divisor = a;
    for (int k = 1; k <= -*pole; ++k) divisor = with_.product(divisor, with_.plus(a, 1.0 * k));
    const G regular = of(function, with_.plus(a, 1 - *pole));
    if (function == Gamma) return with_.quotient(regular, divisor);
    return with_.difference(regular, with_.log(kink(Abs, divisor)));
  }

  std::optional<G> of_positive(Elementary function, const G& a) const {
    if (function == Cbrt) return with_.power(a, ir::Rational(1) / 3);
    if (function == Sigmoid) return inverse(with_.plus(with_.exp(minus(a)), 1.0));
    if (function == Softplus) return with_.sum(a, of(Log1p, with_.exp(minus(a))));
    if (function == Tanh)
      return with_.plus(with_.scaled(of(Sigmoid, with_.scaled(a, 2.0)), 2.0), -1.0);
    if (function == Asinh || function == Acosh) {
      return with_.log(with_.sum(a, root(with_.plus(square(a), function == Asinh ? 1.0 : -1.0))));
    }
    if (function == Asin) {
      const std::optional<G> angle = with_.smooth(Asin, root(half(from(1.0, a))));
      if (angle) return from(N::pi() * 0.5, with_.scaled(*angle, 2.0));
    }
    if (!is_large(a)) return std::nullopt;
    if (function == Atan) return from(N::pi() * 0.5, of(Atan, inverse(a)));
    if (function == Erf) return from(1.0, of(Erfc, a));
    if (function == Erfc) return far_erfc(a);
    if (function == Lgamma) return stirling(a);
    if (function == Gamma) return with_.exp(stirling(a));
    return std::nullopt;
  }

  std::optional<G> of_negative(Elementary function, const G& a) const {
    constexpr Elementary odd[] = {Cbrt, Tanh, Asinh, Asin, Atan, Erf};
    if (std::ranges::count(odd, function) > 0) return minus(of(function, minus(a)));
    if (function == Erfc) return from(2.0, of(Erfc, minus(a)));
    if (function == Sigmoid) return with_.product(with_.exp(a), of(Sigmoid, minus(a)));
    if (function == Softplus) return of(Log1p, with_.exp(a));
    return std::nullopt;
  }

  // For a > 0 both series below envelop their function: the error is between 0 and the next term.
  G enveloping(std::initializer_list<ir::Rational> coefficients, const G& a) const {
    const G step = with_.power(a, -2.0);
    G sum;
    for (auto each = std::rbegin(coefficients); each != std::rend(coefficients); ++each) {
      sum = each == std::rbegin(coefficients) ? G::within(hull(N(*each).value(), zero<Real>()))
                                              : with_.plus(with_.product(sum, step), *each);
    }
    return with_.quotient(sum, a);
  }
  G far_erfc(const G& a) const {
    using Q = ir::Rational;
    const G series = enveloping({1, Q(-1) / 2, Q(3) / 4, Q(-15) / 8}, a);
    return with_.scaled(with_.product(with_.exp(minus(square(a))), series), N::pi().power(-0.5));
  }
  G stirling(const G& a) const {
    using Q = ir::Rational;
    const G main = with_.difference(with_.product(with_.plus(a, -0.5), with_.log(a)), a);
    return with_.sum(with_.plus(main, (N::pi() * 2.0).image(Log) * 0.5),
                     enveloping({Q(1) / 12, Q(-1) / 360, Q(1) / 1260}, a));
  }

  const GermAlgebra<Real>& with_;
};

Domain by_signs(Signs found, Signs allowed) {
  return is_within(found, allowed) ? Domain::Inside
         : meets(found, allowed)   ? Domain::Unsure
                                   : Domain::Outside;
}

}  // namespace

template <class Real>
Germ<Real> apply(const GermAlgebra<Real>& algebra, Elementary function, const Germ<Real>& a) {
  return Identities<Real>(algebra).of(function, a);
}

template <class Real>
Domain domain(const GermAlgebra<Real>& algebra, Elementary function, const Germ<Real>& a,
              const Germ<Real>& exponent) {
  const Interval<Real> range = algebra.range(a);
  const Interval<Real> outside =
      codegen::Functions<Real>::outside(function, range, algebra.range(exponent));
  if (width(outside) == Real(0.0)) return is_zero(outside) ? Domain::Inside : Domain::Outside;
  if (function == Tan) return by_signs(algebra.signs(algebra.wave(a, false)), Signs::NonZero);
  if (function == IntegerPower) return by_signs(algebra.signs(a), Signs::NonZero);
  if (function == RealPower) {
    const Signs of_base = algebra.signs(a), of_exponent = algebra.signs(exponent);
    if (ir::is_in_domain(function, of_base, of_exponent)) return Domain::Inside;
    return by_signs(of_base, of_exponent == Signs::Negative ? Signs::Positive
                                                            : Signs::NonNegative) == Domain::Outside
               ? Domain::Outside
               : Domain::Unsure;
  }
  if (function == Gamma || function == Lgamma) {
    // Such a range holds just one pole.
    if (!(width(range) < Real(0.25)))
      return algebra.signs(a) == Signs::Positive ? Domain::Inside : Domain::Unsure;
    const double nearest = std::round(roughly(midpoint(range)));
    return nearest > 0 || nearest < -0x1p40
               ? Domain::Unsure
               : by_signs(algebra.signs(algebra.plus(a, -nearest)), Signs::NonZero);
  }
  const std::optional<runtime::Domain> interval = runtime::facts(function).domain;
  if (!interval) return Domain::Unsure;
  auto side = [&](double end, Signs inward) {
    if (!is_finite(end)) return Domain::Inside;
    return by_signs(algebra.signs(algebra.plus(a, -end)),
                    interval->open ? inward : inward | Signs::Zero);
  };
  return std::max(side(interval->lo, Signs::Positive), side(interval->hi, Signs::Negative));
}

#define ABOUND_INSTANTIATE(Real)                                                      \
  template Germ<Real> apply(const GermAlgebra<Real>&, Elementary, const Germ<Real>&); \
  template Domain domain(const GermAlgebra<Real>&, Elementary, const Germ<Real>&,     \
                         const Germ<Real>&);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::limits
