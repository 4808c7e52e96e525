// The point functions: for a number x, an interval that holds f(x).
//
// x may be any point of the closure of f's domain. At an infinite x or a pole the interval holds
// the limit, and lo is never +inf nor hi -inf. Elsewhere, and for NaN, the result means nothing.
// A lane's result does not depend on the other lanes. docs/point-accuracy.md has the widths.
#pragma once

#include "runtime/point/erf.h"
#include "runtime/point/exp.h"
#include "runtime/point/gamma.h"
#include "runtime/point/inverse_hyperbolic.h"
#include "runtime/point/log.h"
#include "runtime/point/log_bases.h"
#include "runtime/point/roots.h"
#include "runtime/point/trigonometric.h"

namespace abound::runtime {

// The tightest intervals at the working precision, except that sin and cos of a number above
// 2^65536 and above 2^precision are [-1, 1].
Interval<BigFloat> exp_at(const BigFloat& x);
Interval<BigFloat> expm1_at(const BigFloat& x);
Interval<BigFloat> log_at(const BigFloat& x);
Interval<BigFloat> log1p_at(const BigFloat& x);
Interval<BigFloat> sqrt_at(const BigFloat& x);
Interval<BigFloat> cbrt_at(const BigFloat& x);
Interval<BigFloat> atan_at(const BigFloat& x);
Interval<BigFloat> erf_at(const BigFloat& x);
Interval<BigFloat> erfc_at(const BigFloat& x);
Interval<BigFloat> asinh_at(const BigFloat& x);
Interval<BigFloat> acosh_at(const BigFloat& x);
Interval<BigFloat> atanh_at(const BigFloat& x);
Interval<BigFloat> log2_at(const BigFloat& x);
Interval<BigFloat> log10_at(const BigFloat& x);
Interval<BigFloat> gamma_at(const BigFloat& x);
Interval<BigFloat> lgamma_at(const BigFloat& x);
SinCos<BigFloat> sincos_at(const BigFloat& x);
template <>
Interval<BigFloat> pi<BigFloat>();

}  // namespace abound::runtime
