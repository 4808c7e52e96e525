// How hard LLVM works on machine code. The results have the same bits either way.
#pragma once

#include <cstdint>

namespace abound::codegen {

enum class Effort : std::uint8_t { Quick, Full };

}  // namespace abound::codegen
