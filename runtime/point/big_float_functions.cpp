// The point functions at any precision, through MPFR.
#include <algorithm>
#include <utility>

#include "runtime/big_float_mpfr.h"
#include "runtime/cancellation.h"
#include "runtime/point/functions.h"
#include "runtime/rounding.h"

namespace abound::runtime {
namespace {

// Reducing an angle takes as many bits of pi as the angle's exponent.
constexpr mpfr_exp_t largest_angle_exponent = 1 << 16;

// The interval around a value that MPFR rounded down. An infinite limit is treated as an overflow.
Interval<BigFloat> from_rounded_down(BigFloat lower, bool inexact) {
  // A function costs as much as a hundred products or so.
  poll(std::int64_t{100} * WorkingPrecision::bits());
  BigFloat upper = lower;
  if (inexact || mpfr_inf_p(raw(upper))) mpfr_nextabove(raw(upper));
  if (mpfr_inf_p(raw(lower))) mpfr_nextbelow(raw(lower));
  mpfr_neg(raw(lower), raw(lower), MPFR_RNDN);
  return {std::move(lower), std::move(upper)};
}

Interval<BigFloat> enclose(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t), const BigFloat& x) {
  RoundNearest for_mpfr;
  BigFloat lower;
  bool inexact = function(raw(lower), raw(x), MPFR_RNDD) != 0;
  return from_rounded_down(std::move(lower), inexact);
}

}  // namespace

Interval<BigFloat> exp_at(const BigFloat& x) { return enclose(mpfr_exp, x); }
Interval<BigFloat> expm1_at(const BigFloat& x) { return enclose(mpfr_expm1, x); }
Interval<BigFloat> log_at(const BigFloat& x) { return enclose(mpfr_log, x); }
Interval<BigFloat> log1p_at(const BigFloat& x) { return enclose(mpfr_log1p, x); }
Interval<BigFloat> sqrt_at(const BigFloat& x) { return enclose(mpfr_sqrt, x); }
Interval<BigFloat> cbrt_at(const BigFloat& x) { return enclose(mpfr_cbrt, x); }
Interval<BigFloat> atan_at(const BigFloat& x) { return enclose(mpfr_atan, x); }
Interval<BigFloat> erf_at(const BigFloat& x) { return enclose(mpfr_erf, x); }
Interval<BigFloat> erfc_at(const BigFloat& x) { return enclose(mpfr_erfc, x); }
Interval<BigFloat> asinh_at(const BigFloat& x) { return enclose(mpfr_asinh, x); }
Interval<BigFloat> acosh_at(const BigFloat& x) { return enclose(mpfr_acosh, x); }
Interval<BigFloat> atanh_at(const BigFloat& x) { return enclose(mpfr_atanh, x); }
Interval<BigFloat> log2_at(const BigFloat& x) { return enclose(mpfr_log2, x); }
Interval<BigFloat> log10_at(const BigFloat& x) { return enclose(mpfr_log10, x); }

Interval<BigFloat> gamma_at(const BigFloat& x) {
  return is_gamma_pole(x) ? Interval<BigFloat>::whole() : enclose(mpfr_gamma, x);
}

Interval<BigFloat> lgamma_at(const BigFloat& x) {
  auto without_sign = [](mpfr_ptr result, mpfr_srcptr argument, mpfr_rnd_t rounding) {
    int sign = 0;
    return mpfr_lgamma(result, &sign, argument, rounding);
  };
  return enclose(without_sign, x);
}

// A copy has the bits of its original, whatever the working precision, so these two are exact.

BigFloat ceil_of(const BigFloat& x) {
  BigFloat integer = x;
  mpfr_ceil(raw(integer), raw(integer));
  return integer;
}

bool is_odd(const BigFloat& integer) {
  BigFloat half = integer;
  mpfr_div_2ui(raw(half), raw(half), 1, MPFR_RNDN);
  return half < ceil_of(half);
}

SinCos<BigFloat> sincos_at(const BigFloat& x) {
  mpfr_exp_t limit = std::max<mpfr_exp_t>(largest_angle_exponent, WorkingPrecision::bits());
  if (mpfr_inf_p(raw(x)) || (mpfr_regular_p(raw(x)) && mpfr_get_exp(raw(x)) > limit)) {
    return {{1.0, 1.0}, {1.0, 1.0}};
  }
  RoundNearest for_mpfr;
  BigFloat sine;
  BigFloat cosine;
  // Both are exact at 0, and neither is anywhere else.
  bool inexact = mpfr_sin_cos(raw(sine), raw(cosine), raw(x), MPFR_RNDD) != 0;
  return {from_rounded_down(std::move(sine), inexact),
          from_rounded_down(std::move(cosine), inexact)};
}

template <>
Interval<BigFloat> pi<BigFloat>() {
  RoundNearest for_mpfr;
  BigFloat lower;
  mpfr_const_pi(raw(lower), MPFR_RNDD);
  return from_rounded_down(std::move(lower), true);
}

}  // namespace abound::runtime
