#include "test/unit/runtime/function_truth.h"

#include <stdexcept>

#include "runtime/rounding.h"

namespace abound::runtime::testing {
namespace {

BigFloat apply(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), const BigFloat& x) {
  BigFloat result;
  function(raw(result), raw(x), MPFR_RNDN);
  return result;
}

BigFloat sigmoid(const BigFloat& x) {
  BigFloat decay = apply(mpfr_exp, -abs(x));
  BigFloat small = decay / (decay + 1.0);
  return x < 0.0 ? small : BigFloat(1.0) - small;
}

BigFloat power(const BigFloat& base, const BigFloat& exponent) {
  BigFloat result;
  mpfr_pow(raw(result), raw(base), raw(exponent), MPFR_RNDN);
  return result;
}

BigFloat evaluate(const Subject& subject, const BigFloat& x) {
  using enum Elementary;
  switch (subject.function) {
#define ABOUND_FROM_MPFR(Type, name) \
  case Type:                         \
    return apply(mpfr_##name, x)
    ABOUND_FROM_MPFR(Exp, exp);
    ABOUND_FROM_MPFR(Expm1, expm1);
    ABOUND_FROM_MPFR(Log, log);
    ABOUND_FROM_MPFR(Log1p, log1p);
    ABOUND_FROM_MPFR(Sqrt, sqrt);
    ABOUND_FROM_MPFR(Cbrt, cbrt);
    ABOUND_FROM_MPFR(Sin, sin);
    ABOUND_FROM_MPFR(Cos, cos);
    ABOUND_FROM_MPFR(Tan, tan);
    ABOUND_FROM_MPFR(Asin, asin);
    ABOUND_FROM_MPFR(Acos, acos);
    ABOUND_FROM_MPFR(Atan, atan);
    ABOUND_FROM_MPFR(Sinh, sinh);
    ABOUND_FROM_MPFR(Cosh, cosh);
    ABOUND_FROM_MPFR(Tanh, tanh);
    ABOUND_FROM_MPFR(Erf, erf);
    ABOUND_FROM_MPFR(Asinh, asinh);
    ABOUND_FROM_MPFR(Acosh, acosh);
    ABOUND_FROM_MPFR(Atanh, atanh);
    ABOUND_FROM_MPFR(Log2, log2);
    ABOUND_FROM_MPFR(Log10, log10);
    ABOUND_FROM_MPFR(Erfc, erfc);
    ABOUND_FROM_MPFR(Gamma, gamma);
    ABOUND_FROM_MPFR(Floor, rint_floor);
    ABOUND_FROM_MPFR(Ceil, rint_ceil);
#undef ABOUND_FROM_MPFR
    case Lgamma:
      return apply(log_abs_gamma, x);
    case Signum:
      return (x > 0.0) - (x < 0.0);
    case Abs:
      return abs(x);
    case Relu:
      return max(x, 0.0);
    case Sigmoid:
      return sigmoid(x);
    case Softplus:
      return max(x, 0.0) + apply(mpfr_log1p, apply(mpfr_exp, -abs(x)));
    case Swish:
      return x * sigmoid(x);
    case Gelu:
      return x * apply(mpfr_erfc, -x / sqrt_up(BigFloat(2.0))) / 2.0;
    case IntegerPower:
    case RealPower:
      return power(x, subject.exponent);
  }
  throw std::logic_error("no true value for function number " +
                         std::to_string(static_cast<int>(subject.function)));
}

}  // namespace

int log_abs_gamma(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) {
  int sign = 0;
  return mpfr_lgamma(result, &sign, x, rounding);
}

std::string Subject::name() const {
  std::string text(facts(function).name);
  return exponent == 0 ? text : text + " " + BigFloat(exponent).to_decimal(6, Rounding::Nearest);
}

std::optional<BigFloat> Subject::value(const BigFloat& x) const {
  RoundNearest for_mpfr;
  if (function == Elementary::RealPower && x < 0.0) return std::nullopt;
  mpfr_clear_flags();
  BigFloat result = evaluate(*this, x);
  if (mpfr_nan_p(raw(result)) || mpfr_divby0_p()) return std::nullopt;
  return result;
}

std::vector<BigFloat> Subject::differences(const std::vector<BigFloat>& nodes) const {
  std::vector<BigFloat> table;
  table.reserve(nodes.size());
  for (const BigFloat& node : nodes) table.push_back(value(node).value());
  for (std::size_t order = 1; order < nodes.size(); ++order) {
    for (std::size_t i = nodes.size() - 1; i >= order; --i) {
      table[i] = (table[i] - table[i - 1]) / (nodes[i] - nodes[i - order]);
    }
  }
  return table;
}

const std::vector<Subject>& subjects() {
  static const std::vector<Subject> all = [] {
    std::vector<Subject> list;
    for (Elementary function : named_functions()) list.push_back({function});
    for (double p : {1, 2, 3, 4, 5, 6, 13, 40, -1, -2, -5}) {
      list.push_back({Elementary::IntegerPower, p});
    }
    for (double p : {0.25, 1.5, 2.5, 7.75, -0.5}) list.push_back({Elementary::RealPower, p});
    return list;
  }();
  return all;
}

}  // namespace abound::runtime::testing
