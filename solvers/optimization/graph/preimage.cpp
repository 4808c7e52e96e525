#include "solvers/optimization/graph/preimage.h"

#include <cmath>

#include "codegen/functions.h"

namespace abound::solvers::optimization {
namespace {

using runtime::Elementary;
using enum Elementary;

constexpr std::pair<Elementary, Elementary> inverses[] = {
    {Exp, Log},    {Log, Exp},    {Expm1, Log1p}, {Log1p, Expm1}, {Sinh, Asinh}, {Asinh, Sinh},
    {Tanh, Atanh}, {Atanh, Tanh}, {Asin, Sin},    {Acos, Cos},    {Atan, Tan},   {Acosh, Cosh}};

// The hull of the parts of one interval that lie in some others.
template <class Real>
class Parts {
 public:
  using I = Interval<Real>;

  explicit Parts(const I& whole) : whole_(whole) {}

  Parts& add(const I& other) {
    if (!is_empty(other) && overlaps(whole_, other)) all = hull(all, intersect(whole_, other));
    return *this;
  }
  Parts& add_with_opposite(const I& other) { return add(other).add(-other); }

  I all = nowhere<Real>();

 private:
  I whole_;
};

template <class Real>
struct Preimages {
  using I = Interval<Real>;
  using F = codegen::Functions<Real>;

  static I image(Elementary function, const I& y, const I& exponent = {}) {
    if (is_empty(y) || F::outside(function, y, exponent).lo() > Real(0.0)) return nowhere<Real>();
    return F::image(function, y, exponent);
  }
  static I from_zero_on(const I& y) { return {min(y.neg_lo, Real(0.0)), y.hi}; }

  static I root(const I& y, const I& exponent) {
    if (y.hi < Real(0.0)) return nowhere<Real>();
    if (is_within(exponent, I::point(2.0))) {
      // A quotient by a root that is rounded up is below the root.
      const Real least = max(y.lo(), Real(0.0));
      return {least > Real(0.0) ? -least / sqrt_up(least) : Real(0.0), sqrt_up(y.hi)};
    }
    if (is_within(exponent, I::point(3.0))) return image(Cbrt, from_zero_on(y));
    return image(RealPower, from_zero_on(y), I::point(1.0) / exponent);
  }

  static I of_integer_power(const I& x, const I& exponent, I y) {
    const I size = abs(exponent);
    if (exponent.hi < Real(0.0)) y = factor_of(F::image(IntegerPower, x, size), y, I::point(1.0));
    if (is_empty(y)) return y;
    const bool is_even = static_cast<std::int64_t>(roughly(size.hi)) % 2 == 0;
    const I positive = root(y, size);
    return Parts(x).add(positive).add(-(is_even ? positive : root(-y, size))).all;
  }

  // The preimage repeats with the period, so the first and the last of its points in x lie within
  // one period of the ends. `pieces` are those of one period, inside [-period, period].
  static I of_periodic(const I& x, const I& period, std::initializer_list<I> pieces) {
    if (!(magnitude(x) < Real(0x1p40))) return x;
    Parts parts(x);
    for (const Real& end : {x.lo(), x.hi}) {
      const double turns = std::floor(roughly(end / period.hi));
      for (int near = -2; near <= 3; ++near) {
        for (const I& piece : pieces) parts.add(piece + times(period, Real(turns + near)));
      }
    }
    return parts.all;
  }

  static I of_wave(Elementary function, const I& x, const I& y) {
    const I pi = F::pi();
    const I angle = image(function == Sin ? Asin : function == Cos ? Acos : Atan, y);
    if (is_empty(angle)) return angle;
    if (function == Tan) return of_periodic(x, pi, {angle});
    return of_periodic(x, pi + pi, {angle, function == Sin ? pi - angle : -angle});
  }

  static I of_step(Elementary function, const I& x, const I& y) {
    const I integers = {F::image(Ceil, y).neg_lo, F::image(Floor, y).hi};
    if (is_empty(integers)) return integers;
    if (function == Signum) return intersect(x, integers * I{Real(0.0), Real(infinity)});
    const I rest = I::between(0.0, 1.0);
    return intersect(x, function == Floor ? integers + rest : integers - rest);
  }

  static I of(Elementary function, const I& x, const I& exponent, const I& y) {
    for (const auto& [forward, backward] : inverses) {
      if (function == forward) return Parts(x).add(image(backward, y)).all;
    }
    if (function == IntegerPower) return of_integer_power(x, exponent, y);
    if (function == RealPower && !contains_zero(exponent))
      return Parts(x).add(root(y, exponent)).all;
    if (function == Sqrt) return intersect(x, square(y));
    if (function == Cbrt) return intersect(x, square(y) * y);
    if (function == Log2 || function == Log10) {
      return intersect(x, image(RealPower, I::point(function == Log2 ? 2.0 : 10.0), y));
    }
    if (function == Abs) return Parts(x).add_with_opposite(from_zero_on(y)).all;
    if (function == Cosh) return Parts(x).add_with_opposite(image(Acosh, y)).all;
    if (function == Relu)
      return intersect(x, I{y.lo() > Real(0.0) ? y.neg_lo : Real(infinity), y.hi});
    if (function == Sin || function == Cos || function == Tan) return of_wave(function, x, y);
    return runtime::facts(function).has_jumps ? of_step(function, x, y) : x;
  }
};

}  // namespace

template <class Real>
Interval<Real> factor_of(const Interval<Real>& x, const Interval<Real>& other,
                         const Interval<Real>& product) {
  using I = Interval<Real>;
  if (!contains_zero(other)) return intersect(x, product / other);
  if (contains_zero(product)) return x;
  Parts parts(x);
  if (other.hi > Real(0.0)) parts.add(product / I{Real(0.0), other.hi});
  if (other.neg_lo > Real(0.0)) parts.add(product / I{other.neg_lo, Real(0.0)});
  return parts.all;
}

template <class Real>
Interval<Real> argument_of(Elementary function, const Interval<Real>& x,
                           const Interval<Real>& exponent, const Interval<Real>& value) {
  return Preimages<Real>::of(function, x, exponent, value);
}

#define ABOUND_INSTANTIATE(Real)                                                                \
  template Interval<Real> factor_of(const Interval<Real>&, const Interval<Real>&,               \
                                    const Interval<Real>&);                                     \
  template Interval<Real> argument_of(Elementary, const Interval<Real>&, const Interval<Real>&, \
                                      const Interval<Real>&);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::optimization
