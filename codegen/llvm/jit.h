// Machine code for one program, in this process.
#pragma once

#include <memory>

#include "codegen/llvm/effort.h"
#include "codegen/tape/tape_builder.h"

namespace abound::codegen {

// Whether compiling makes straight-line code of a program, or leaves it a tape. Longer code falls
// out of the processor's instruction caches, and is no faster on a batch than the interpreter.
inline bool is_unrolled(const TapeBuilder<double>& built) {
  constexpr std::size_t most_steps = 500;
  return built.is_across_boxes() && built.steps().size() <= most_steps;
}

// A tape that gives the same results by compiled code, which is freed with it. The builder must be
// for the host's instruction set, and must outlive it. Safe to call from several threads.
std::shared_ptr<const execute::Tape<double>> compile_in_process(const TapeBuilder<double>& built,
                                                                Effort effort);

}  // namespace abound::codegen
