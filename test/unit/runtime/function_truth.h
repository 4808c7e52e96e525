// True values of the elementary functions, from MPFR alone. No recurrence is involved: derivatives
// come from divided differences, which equal D_n at some point between their nodes.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/big_float_mpfr.h"
#include "runtime/elementary.h"

namespace abound::runtime::testing {

// A function with its parameter.
struct Subject {
  Elementary function;
  double exponent = 0;

  std::string name() const;
  bool is_kinked() const { return function == Elementary::Abs || function == Elementary::Relu; }

  // F(x) at the working precision, to a few units in its last place. Nothing outside the domain.
  std::optional<BigFloat> value(const BigFloat& x) const;
  // The divided differences on the first 1, 2, ... of the nodes, which are distinct and in the
  // domain.
  std::vector<BigFloat> differences(const std::vector<BigFloat>& nodes) const;
};

// mpfr_lgamma, with the signature of the other functions.
int log_abs_gamma(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);

// Every function, and the powers with a choice of exponents.
const std::vector<Subject>& subjects();

}  // namespace abound::runtime::testing
