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
