// A BigFloat as text that loses nothing: "0x1.8p+1" or "-inf".
#pragma once

#include <optional>

#include "runtime/big_float.h"

namespace abound::runtime {

std::string to_hexadecimal(const BigFloat& x);
// With as many bits as it takes. Nothing unless the text is such a number.
std::optional<BigFloat> from_hexadecimal(const std::string& text);

}  // namespace abound::runtime
