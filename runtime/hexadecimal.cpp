#include "runtime/hexadecimal.h"

#include <algorithm>

#include "runtime/big_float_mpfr.h"

namespace abound::runtime {

std::string to_hexadecimal(const BigFloat& x) { return printed_number("%Ra", raw(x)); }

std::optional<BigFloat> from_hexadecimal(const std::string& text) {
  constexpr std::size_t longest = 1 << 16;
  if (text.empty() || text.size() > longest) return std::nullopt;
  const WorkingPrecision enough(
      std::max(WorkingPrecision::of_double, 4 * static_cast<int>(text.size())));
  BigFloat x;
  char* end = nullptr;
  const bool is_exact = mpfr_strtofr(raw(x), text.c_str(), &end, 16, MPFR_RNDN) == 0;
  if (!is_exact || end != text.c_str() + text.size() || mpfr_nan_p(raw(x))) return std::nullopt;
  return x;
}

}  // namespace abound::runtime
