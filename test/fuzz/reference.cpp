#include "test/fuzz/reference.h"

#include <algorithm>

#include "runtime/big_float_mpfr.h"
#include "test/fuzz/fuzz.h"

namespace abound::fuzz {
namespace {

using runtime::BigFloat;
using runtime::infinity;
using enum Reference::State;
using Function = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

Reference number(double x) { return {Real::point(x)}; }

Reference checked(const Real& value) {
  constexpr mpfr_exp_t largest_exponent = 2200;
  BigFloat size = magnitude(value);
  bool moderate = is_bounded(value) && (size == 0.0 || mpfr_get_exp(raw(size)) <= largest_exponent);
  return moderate ? Reference{value} : Reference{.state = Undecided};
}

Real at(Function function, const BigFloat& x) {
  BigFloat lo;
  BigFloat hi;
  function(raw(lo), raw(x), MPFR_RNDD);
  function(raw(hi), raw(x), MPFR_RNDU);
  return Real::between(lo, hi);
}

// For a function whose slope is at most 1 in size.
Reference gentle(Function function, const Real& x) {
  BigFloat spread = width(x);
  return {at(function, x.hi) + Real{spread, spread}};
}

struct Monotone {
  std::string_view name;
  Function function;
  double least = -infinity;
  double most = infinity;
  bool open = false;  // At both ends.

  Reference operator()(const Real& x) const {
    auto below = [&](const BigFloat& y) { return open ? y <= least : y < least; };
    auto above = [&](const BigFloat& y) { return open ? y >= most : y > most; };
    if (below(x.hi) || above(x.lo())) return {.state = Undefined};
    if (below(x.lo()) || above(x.hi)) return {.state = Undecided};
    return checked(hull(at(function, x.lo()), at(function, x.hi)));
  }
};

int sign(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) {
  return mpfr_set_si(result, std::clamp(mpfr_sgn(x), -1, 1), rounding);
}

int log_abs_gamma(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) {
  int ignored_sign = 0;
  return mpfr_lgamma(result, &ignored_sign, x, rounding);
}

// Between two poles digamma rises, so gamma and its logarithm turn only where that changes sign.
Reference between_poles(Function function, const Real& x) {
  if (at(mpfr_rint_ceil, x.lo()).lo() <= min(x.hi, 0.0)) {
    return {.state = x.lo() == x.hi ? Undefined : Undecided};
  }
  if (contains_zero(hull(at(mpfr_digamma, x.lo()), at(mpfr_digamma, x.hi)))) {
    return {.state = Undecided};
  }
  return Monotone{"", function}(x);
}

constexpr Monotone monotone[] = {
    {"exp", mpfr_exp},
    {"expm1", mpfr_expm1},
    {"log", mpfr_log, 0, infinity, true},
    {"sqrt", mpfr_sqrt, 0},
    {"cbrt", mpfr_cbrt},
    {"log1p", mpfr_log1p, -1, infinity, true},
    {"asin", mpfr_asin, -1, 1},
    {"acos", mpfr_acos, -1, 1},
    {"atan", mpfr_atan},
    {"sinh", mpfr_sinh},
    {"tanh", mpfr_tanh},
    {"erf", mpfr_erf},
    {"asinh", mpfr_asinh},
    {"acosh", mpfr_acosh, 1},
    {"atanh", mpfr_atanh, -1, 1, true},
    {"log2", mpfr_log2, 0, infinity, true},
    {"log10", mpfr_log10, 0, infinity, true},
    {"erfc", mpfr_erfc},
    {"floor", mpfr_rint_floor},
    {"ceil", mpfr_rint_ceil},
    {"sign", sign},
};

Reference real_power(const Reference& base, const Reference& exponent) {
  if (base.value.lo() > 0.0) return apply("exp", combine('*', exponent, apply("log", base)));
  if (magnitude(base.value) == 0.0 && exponent.value.lo() > 0.0) return number(0);
  // The compiler may fold an exponent to an integer, which takes any base.
  BigFloat whole;
  mpfr_floor(raw(whole), raw(exponent.value.hi));
  bool fractional = whole < exponent.value.lo();
  return {.state = base.value.hi < 0.0 && fractional ? Undefined : Undecided};
}

// Twice the angle of the point that halves it, which is on the right unless the angle is pi.
Reference angle(const Reference& y, const Reference& x) {
  if (magnitude(y.value) == 0.0 && x.value.hi < 0.0) return pi();
  const Reference sum = combine('+', combine('h', x, y), x);
  if (sum.state != Defined) return {.state = Undecided};
  return combine('*', number(2), apply("atan", combine('/', y, sum)));
}

}  // namespace

Reference pi() { return combine('*', number(4), apply("atan", number(1))); }

Reference apply(std::string_view function, const Reference& x) {
  if (x.state != Defined) return x;
  if (function == "abs") return {abs(x.value)};
  if (function == "relu") return combine('>', x, number(0));
  if (function == "sin") return gentle(mpfr_sin, x.value);
  if (function == "cos") return gentle(mpfr_cos, x.value);
  if (function == "tan") return combine('/', apply("sin", x), apply("cos", x));
  if (function == "cosh") return Monotone{function, mpfr_cosh}(abs(x.value));
  if (function == "gamma") return between_poles(mpfr_gamma, x.value);
  if (function == "lgamma") return between_poles(log_abs_gamma, x.value);
  if (function == "softplus") return apply("log1p", apply("exp", x));
  if (function == "swish") return combine('*', x, apply("sigmoid", x));
  if (function == "sigmoid")
    return combine('/', number(1), combine('+', number(1), apply("exp", {-x.value})));
  if (function == "gelu") {
    Reference error = apply("erf", combine('/', x, apply("sqrt", number(2))));
    return checked(x.value * (error.value + Real::point(1.0)) * Real::point(0.5));
  }
  const auto* found = std::ranges::find(monotone, function, &Monotone::name);
  require(found != std::end(monotone), "there is no reference for this function", function);
  return (*found)(x.value);
}

Reference combine(char operation, const Reference& a, const Reference& b) {
  if (auto state = std::max(a.state, b.state); state != Defined) return {.state = state};
  switch (operation) {
    case '+':
      return checked(a.value + b.value);
    case '-':
      return checked(a.value - b.value);
    case '*':
      return checked(a.value * b.value);
    case '<':
      return {min(a.value, b.value)};
    case '>':
      return {max(a.value, b.value)};
    case '^':
      return real_power(a, b);
    case 'a':
      return angle(a, b);
    case 'h':
      return apply("sqrt", checked(square(a.value) + square(b.value)));
    default:
      require(operation == '/', "there is no reference for this operation", {&operation, 1});
      if (!contains_zero(b.value)) return checked(a.value / b.value);
      return {.state = magnitude(b.value) == 0.0 ? Undefined : Undecided};
  }
}

Reference compare(std::string_view relation, const Reference& a, const Reference& b) {
  const Reference difference = combine('-', a, b);
  if (difference.state != Defined) return difference;
  const Real& x = difference.value;
  if (contains_zero(x) && magnitude(x) > 0.0) return {.state = Undecided};
  if (contains_zero(x)) return number(relation.ends_with('=') && relation != "!=" ? 1 : 0);
  return number(relation == "!=" || relation[0] == (x.hi > 0.0 ? '>' : '<') ? 1 : 0);
}

Reference where(const Reference& condition, const Reference& then, const Reference& otherwise) {
  if (condition.state != Defined) return condition;
  return condition.value.hi > 0.0 ? then : otherwise;
}

Reference integer_power(const Reference& x, int exponent) {
  if (exponent < 0) return combine('/', number(1), integer_power(x, -exponent));
  Reference product = {Real::point(1.0), x.state};
  for (int i = 0; i < exponent; ++i) product = combine('*', product, x);
  return product;
}

}  // namespace abound::fuzz
