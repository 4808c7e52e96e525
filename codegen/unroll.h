// A tape of scalars as straight-line code.
#pragma once

#include "codegen/assembly.h"
#include "codegen/module.h"

namespace abound::codegen {

// Each gives `function`, an execute::Run, the body that the tape's member of that name needs.
void unroll_one(Module& module, llvm::Function& function, const Assembly<double>& assembly);
void unroll_many(Module& module, llvm::Function& function, const Assembly<double>& assembly);

}  // namespace abound::codegen
