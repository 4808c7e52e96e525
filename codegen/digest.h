// Names for contents. It is here because the hash function is LLVM's.
#pragma once

#include <string>
#include <string_view>

namespace abound::codegen {

// The 32 bytes of SHA-256.
std::string digest(std::string_view bytes);

}  // namespace abound::codegen
