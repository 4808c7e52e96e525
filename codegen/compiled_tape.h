// An assembled program as a constant execute::Tape in a module, with the functions that run it.
#pragma once

#include "codegen/assembly.h"
#include "codegen/module.h"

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

CompiledTape compile_tape(Module& module, const Assembly<double>& assembly, const std::string& name,
                          Destination destination);

}  // namespace abound::codegen
