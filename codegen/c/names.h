// The identifiers that a kernel's header declares.
#pragma once

#include "codegen/object.h"

namespace abound::codegen {

// What the kernel's macros start with: "QUAD_", or "quad_" if the file also has a kernel `Quad`.
std::string macro_prefix(const Kernel& kernel, std::span<const Kernel> all);

bool is_c_identifier(std::string_view name);

}  // namespace abound::codegen
