#include "api/output/notation.h"

#include <algorithm>
#include <cmath>

#include "runtime/big_float_mpfr.h"
#include "runtime/hexadecimal.h"

namespace abound::api {
namespace {

using runtime::raw;
using runtime::Rounding;

constexpr double digits_per_bit = 0.30103;

// The digits that the ends share, and three more to show the width.
int digits_for_width(const Bracket& x, int max_digits) {
  if (!runtime::is_bounded(x)) return fewest_digits;
  BigFloat width = runtime::width(x);
  if (width == 0.0) return max_digits;
  if (!mpfr_regular_p(raw(width))) return fewest_digits;
  BigFloat size = runtime::magnitude(x);
  auto shared_bits = static_cast<double>(mpfr_get_exp(raw(size)) - mpfr_get_exp(raw(width)));
  return std::max(static_cast<int>(std::ceil(shared_bits * digits_per_bit)) + 3, fewest_digits);
}

// The shortest decimal in `x`, found by rounding its outer end inward.
std::string decimal_inside(const Bracket& x, Rounding inward) {
  constexpr int longest_exact_end = 24;
  BigFloat outer = inward == Rounding::Up ? x.lo() : x.hi;
  if (mpfr_inf_p(raw(outer))) return decimal(outer, 1, inward);
  auto bits = static_cast<int>(std::max(mpfr_get_prec(raw(x.hi)), mpfr_get_prec(raw(x.neg_lo))));
  runtime::WorkingPrecision precision(bits);
  for (int digits = fewest_digits; x.lo() < x.hi && digits <= 2 * digits_for(bits);
       digits += 1 + digits / 20) {
    std::string text = decimal(outer, digits, inward);
    // Read back with the same rounding, it is inside only if the decimal itself is.
    BigFloat read;
    mpfr_set_str(raw(read), text.c_str(), 10, inward == Rounding::Up ? MPFR_RNDU : MPFR_RNDD);
    if (x.lo() <= read && read <= x.hi) return text;
  }
  return exact_text(outer, longest_exact_end);
}

}  // namespace

int digits_for(int bits) { return static_cast<int>(std::ceil(bits * digits_per_bit)) + 1; }

std::string decimal(const BigFloat& x, int digits, Rounding rounding) {
  std::string text = x.to_decimal(digits, rounding);
  // printf pads the exponent: 1e+07.
  if (std::size_t e = text.find('e'); e != std::string::npos) {
    text = text.substr(0, e + 1) + std::to_string(std::stoll(text.substr(e + 1)));
  }
  return text;
}

std::optional<std::string> exact_decimal(const BigFloat& x, int digits) {
  std::string below = decimal(x, digits, Rounding::Down);
  if (below != decimal(x, digits, Rounding::Up)) return std::nullopt;
  return below;
}

std::optional<std::string> exact_decimal(const ir::Rational& x, int digits) {
  runtime::WorkingPrecision ample(4 * digits + double_bits);
  std::string text = decimal(x.to_interval<BigFloat>().hi, digits, Rounding::Nearest);
  if (ir::Rational::parse(text) != x) return std::nullopt;
  return text;
}

std::optional<std::string> exact_decimal(const Bracket& x, int digits) {
  return x.lo() == x.hi ? exact_decimal(x.hi, digits) : std::nullopt;
}

std::string exact_text(const BigFloat& x, int digits) {
  if (auto text = exact_decimal(x, digits)) return *text;
  return runtime::to_hexadecimal(x);
}

std::string bracket_text(const Bracket& x, int max_digits) {
  int digits = std::min(digits_for_width(x, max_digits), max_digits);
  return "[" + decimal(x.lo(), digits, Rounding::Down) + ", " +
         decimal(x.hi, digits, Rounding::Up) + "]";
}

std::optional<std::string> thin_text(const Bracket& positive, int digits) {
  // With two digits more than show the width, the ends would be off by a tenth of it at most.
  const int showing_width = digits_for_width(positive, digits_for(double_bits) + 3) - 2;
  if (!is_bounded(positive) || positive.lo() <= 0.0 || showing_width <= digits) return std::nullopt;
  std::string start = decimal(positive.lo(), digits, Rounding::Down);
  const std::string inside = decimal(positive.hi, digits, Rounding::Down);
  if (start != inside || exact_decimal(positive.lo(), digits)) {
    runtime::WorkingPrecision ample(4 * digits + 2 * double_bits);
    const Bracket error = positive - ir::Rational::parse(inside)->to_interval<BigFloat>();
    return "(" + inside + " ± " + decimal(magnitude(error), 1, Rounding::Up) + ")";
  }
  // The zeros that printf drops are digits that the numbers share.
  const std::size_t end = std::min(start.find('e'), start.size());
  const auto shown = std::count_if(start.begin() + start.find_first_not_of("0."),
                                   start.begin() + end, [](char c) { return c != '.'; });
  const bool has_point = start.find('.') < end;
  return start.insert(end, (has_point ? "" : ".") + std::string(digits - shown, '0') + "…");
}

std::string region_text(const Bracket& lower_end, const Bracket& upper_end) {
  // Overlapping brackets could give ends in the wrong order.
  if (lower_end.hi > upper_end.lo() && runtime::is_bounded(runtime::hull(lower_end, upper_end))) {
    Bracket outer = {lower_end.neg_lo, upper_end.hi};
    if (width(outer) > magnitude(outer) * 0x1p-16) {
      return region_text(Bracket::point(outer.lo()), Bracket::point(outer.hi));
    }
    std::string only = decimal_inside(outer, Rounding::Up);
    return "[" + only + ", " + only + "]";
  }
  return "[" + decimal_inside(lower_end, Rounding::Up) + ", " +
         decimal_inside(upper_end, Rounding::Down) + "]";
}

std::string element_name(const ir::Parameter& parameter, std::size_t element) {
  if (parameter.shape.empty()) return parameter.name;
  ir::Shape indices(parameter.shape.size());
  auto rest = static_cast<std::int64_t>(element);
  for (std::size_t axis = indices.size(); axis-- > 0;) {
    indices[axis] = rest % parameter.shape[axis];
    rest /= parameter.shape[axis];
  }
  return parameter.name + ir::to_string(indices);
}

std::string flat_name(std::span<const ir::Parameter> parameters, std::size_t index) {
  for (const ir::Parameter& parameter : parameters) {
    auto count = static_cast<std::size_t>(ir::element_count(parameter.shape));
    if (index < count) return element_name(parameter, index);
    index -= count;
  }
  throw std::out_of_range("no such variable");
}

}  // namespace abound::api
