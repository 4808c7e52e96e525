// What LLVM must be told of the architecture, and what it knows of its C library.
#pragma once

#include <string_view>

namespace abound::codegen {

extern const char* const target_triple;
extern const char* const baseline_cpu;
extern const char* const cpu_advice;
void register_target();

bool is_c_library_function(std::string_view name);

}  // namespace abound::codegen
