// The MPFR number inside a BigFloat, for code that calls MPFR itself.
#pragma once

#include <mpfr.h>

#include <new>
#include <string>

#include "runtime/big_float.h"

namespace abound::runtime {

mpfr_ptr raw(BigFloat& x);
mpfr_srcptr raw(const BigFloat& x);

// One number, as mpfr_printf shows it in the C locale. MPFR takes its point from the process's
// locale, which a client of the library may have set. It reads a period in any locale.
template <class... Arguments>
std::string printed_number(const char* format, Arguments... arguments) {
  char* digits = nullptr;
  if (mpfr_asprintf(&digits, format, arguments...) < 0) throw std::bad_alloc();
  std::string text = digits;
  mpfr_free_str(digits);
  const std::size_t point = text.find_first_not_of("+-0123456789abcdefghijklmnopqrstuvwxyz");
  if (point != std::string::npos) text[point] = '.';
  return text;
}

}  // namespace abound::runtime
