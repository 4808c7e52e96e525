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
  bool open_below = false;

  Reference operator()(const Real& x) const {
    auto below = [&](const BigFloat& y) { return open_below ? y <= least : y < least; };
    if (below(x.hi) || x.lo() > most) return {.state = Undefined};
    if (below(x.lo()) || x.hi > most) return {.state = Undecided};
    return checked(hull(at(function, x.lo()), at(function, x.hi)));
  }
};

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
    default:
      if (!contains_zero(b.value)) return checked(a.value / b.value);
      return {.state = magnitude(b.value) == 0.0 ? Undefined : Undecided};
  }
}

Reference integer_power(const Reference& x, int exponent) {
  if (exponent < 0) return combine('/', number(1), integer_power(x, -exponent));
  Reference product = {Real::point(1.0), x.state};
  for (int i = 0; i < exponent; ++i) product = combine('*', product, x);
  return product;
}

}  // namespace abound::fuzz
