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
// + - * / and ^, or < and > for min and max, or a and h for atan2 and hypot.
Reference combine(char operation, const Reference& a, const Reference& b);
Reference integer_power(const Reference& x, int exponent);
// A condition's value is 0 or 1.
Reference compare(std::string_view relation, const Reference& a, const Reference& b);
Reference where(const Reference& condition, const Reference& then, const Reference& otherwise);

}  // namespace abound::fuzz
