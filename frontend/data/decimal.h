// Decimal numerals as exact reals, at the speed that large tables need.
#pragma once

#include <optional>
#include <string_view>

namespace abound::frontend {

// Whether `text` is digits with perhaps a sign, a point and an exponent: "-1.5e3", ".5", "2.".
bool is_decimal(std::string_view text);

struct Neighbours {
  double lo, hi;
};

// The doubles next to a decimal numeral, equal if it is one. Nothing if it is beyond all doubles or
// has too many digits.
std::optional<Neighbours> enclose_decimal(std::string_view text);

}  // namespace abound::frontend
