// The IR as text.
#pragma once

#include <string_view>

#include "ir/function.h"

namespace abound::ir {

std::string to_string(const Function& function);
std::string to_string(const Walk& walk);
std::string to_string(const ProductShape& product);

// Reads what to_string writes, and verifies it. Throws Error at a place in `source`.
Function parse(std::string_view text, std::uint32_t source = 0);

}  // namespace abound::ir
