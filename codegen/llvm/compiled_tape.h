// A tape as a constant execute::Tape in a module, with the functions that run it.
#pragma once

#include "codegen/llvm/module.h"
#include "codegen/tape/tape_builder.h"

namespace abound::codegen {

enum class Destination : std::uint8_t {
  Process,  // Whose threads and constant tensors the code uses where they are.
  File,
};

struct CompiledTape {
  llvm::GlobalVariable* tape;  // NAME.tape
  llvm::Function* one;         // NAME
  llvm::Function* many;        // NAME_batch
};

CompiledTape compile_tape(Module& module, const TapeBuilder<double>& built, const std::string& name,
                          Destination destination);

}  // namespace abound::codegen
