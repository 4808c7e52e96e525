// The MPFR number inside a BigFloat, for code that calls MPFR itself.
#pragma once

#include <mpfr.h>

#include "runtime/big_float.h"

namespace abound::runtime {

mpfr_ptr raw(BigFloat& x);
mpfr_srcptr raw(const BigFloat& x);

}  // namespace abound::runtime
