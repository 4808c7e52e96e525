// The value of an expression at one point, by MPFR at the working precision. It shares nothing with
// the compiler but interval + - * /.
#pragma once

#include <string_view>

#include "runtime/big_float.h"

namespace abound::fuzz {

using Real = runtime::Interval<runtime::BigFloat>;

struct Reference {
  // In rising order of contagion. `Undecided` is too near a domain's end, or too large.
  enum class State : std::uint8_t { Defined, Undecided, Undefined };

  Real value = Real::point(0.0);
  State state = State::Defined;
};

Reference pi();
// Any function of one argument that the language has.
Reference apply(std::string_view function, const Reference& x);
// + - * / and ^, or < and > for min and max.
Reference combine(char operation, const Reference& a, const Reference& b);
Reference integer_power(const Reference& x, int exponent);

}  // namespace abound::fuzz
