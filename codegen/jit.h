// Machine code for one program, in this process.
#pragma once

#include <memory>

#include "codegen/assembly.h"

namespace abound::codegen {

// Programs of at most so many steps become straight-line code. Longer ones stay tapes.
inline constexpr std::size_t jit_unroll_limit = 400;

// A tape that gives the same results by compiled code, which is freed with it. The assembly must be
// for the host's instruction set, and must outlive it. Safe to call from several threads.
std::shared_ptr<const execute::Tape<double>> compile_in_process(const Assembly<double>& assembly);

}  // namespace abound::codegen
