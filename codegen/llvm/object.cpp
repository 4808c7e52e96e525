#include "codegen/object.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/Transforms/Utils/Cloning.h>

#include "codegen/llvm/compiled_tape.h"
#include "codegen/llvm/symbols.h"
#include "runtime/rounding.h"

namespace abound::codegen {
namespace {

// Constants come out as the target's own interpreter has them, wherever that can run.
TapeBuilder<double> build_tape(const ir::Program& program, const Processor& processor) {
  const InstructionSet& target = *processor.instruction_set;
  return {program, (target.runs_here ? target : host_instruction_set()).runtime, target.lanes()};
}

// Defines `name` as the runtime's function `generic`, with the tape as its first argument.
llvm::Function* define_entry(Module& module, const std::string& name, llvm::Type* result,
                             std::vector<llvm::Type*> parameters, const char* generic,
                             llvm::Constant* tape) {
  llvm::Function* function =
      module.define(llvm::FunctionType::get(result, parameters, false), name);
  llvm::IRBuilder<> builder(llvm::BasicBlock::Create(module.context(), "entry", function));
  builder.setIsFPConstrained(true);
  std::vector<llvm::Value*> arguments = {tape};
  for (llvm::Argument& argument : function->args()) arguments.push_back(&argument);
  parameters.insert(parameters.begin(), builder.getPtrTy());
  llvm::CallInst* call = builder.CreateCall(
      module.ir().getOrInsertFunction(generic, llvm::FunctionType::get(result, parameters, false)),
      arguments);
  if (result->isVoidTy()) {
    builder.CreateRetVoid();
  } else {
    builder.CreateRet(call);
  }
  return function;
}

}  // namespace

void check_cpu(std::string_view cpu) { find_processor(cpu); }

std::string object_file(std::span<const Kernel> kernels, std::string_view cpu) {
  runtime::RoundNearest for_llvm;
  check_kernel_names(kernels);
  const Processor processor = find_processor(cpu);
  Module module(processor);
  llvm::IRBuilder<> types(module.context());
  std::vector<llvm::Type*> single(6, types.getPtrTy());
  std::vector<llvm::Type*> batch(8, types.getPtrTy());
  batch[0] = types.getInt64Ty();

  std::vector<llvm::GlobalValue*> exported;
  for (const Kernel& kernel : kernels) {
    // With a dot, the inner names are no kernel's.
    llvm::Constant* tape = compile_tape(module, build_tape(kernel.program, processor),
                                        kernel.name + ".run", Destination::File)
                               .tape;
    exported.push_back(
        define_entry(module, kernel.name, types.getInt32Ty(), single, symbols::kernel, tape));
    exported.push_back(define_entry(module, kernel.name + "_batch", types.getVoidTy(), batch,
                                    symbols::kernel_batch, tape));
  }
  module.link_runtime();
  for (llvm::GlobalValue* entry : exported) {
    // Inlined, the generic function reads the tape's members as constants.
    auto& function = llvm::cast<llvm::Function>(*entry);
    llvm::InlineFunctionInfo information;
    llvm::InlineFunction(llvm::cast<llvm::CallInst>(function.front().front()), information);
    module.tidy(function);
  }
  module.keep_only(exported);
  return module.object_code();
}

std::string listing(const ir::Program& program, std::string_view name, Listing kind,
                    std::string_view cpu) {
  runtime::RoundNearest for_llvm;
  const Processor processor = cpu.empty() ? host_processor() : find_processor(cpu);
  Module module(processor);
  const auto [tape, one, many] =
      compile_tape(module, build_tape(program, processor), std::string(name), Destination::Process);
  module.keep_only({tape, one, many});
  return kind == Listing::Llvm ? module.text() : module.assembly_code();
}

}  // namespace abound::codegen
