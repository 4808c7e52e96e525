// A tape of scalars as straight-line code.
#pragma once

#include "codegen/llvm/module.h"
#include "codegen/tape/tape_builder.h"

namespace abound::codegen {

// Each gives `function`, an execute::Run, the body that the tape's member of that name needs.
void unroll_one(Module& module, llvm::Function& function, const TapeBuilder<double>& built);
void unroll_many(Module& module, llvm::Function& function, const TapeBuilder<double>& built);

}  // namespace abound::codegen
