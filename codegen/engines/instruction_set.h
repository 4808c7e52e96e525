// The instruction sets that the runtime is built for.
#pragma once

#include <array>
#include <span>
#include <string_view>

#include "runtime/execute/tape.h"

namespace abound::codegen {

namespace execute = runtime::execute;

// The machine code that runs tapes of one lane type.
template <class Real>
struct Runtime {
  const execute::Executor<Real>* executor;
  const execute::FunctionCall* functions;
  const execute::ArrayCall* arrays;
};

struct InstructionSet {
  std::string_view name;
  std::string_view features;  // As LLVM spells them.
  bool runs_here;
  Runtime<double> runtime;
  std::string_view operations;              // Bitcode, to be inlined.
  std::array<std::string_view, 3> library;  // Bitcode of `runtime`.

  std::size_t lanes() const { return runtime.executor->lanes; }
};

// Those of this build, narrowest first.
std::span<const InstructionSet> instruction_sets();
// The widest that runs here, but none past the one that the variable ABOUND_CPU names. Throws
// ir::Error if there is none.
const InstructionSet& host_instruction_set();
// For a few scalar boxes, AVX2 is faster than AVX-512 and gives the same bits. Otherwise the
// host's.
const InstructionSet& instruction_set_for_few();

}  // namespace abound::codegen
