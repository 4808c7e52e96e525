#include "solvers/numbers.h"

#include "runtime/big_float_mpfr.h"

namespace abound::solvers {

BigFloat largest_big_float() {
  BigFloat largest = infinity;
  mpfr_nextbelow(runtime::raw(largest));
  return largest;
}

}  // namespace abound::solvers
