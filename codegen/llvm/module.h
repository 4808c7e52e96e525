// An LLVM module for one processor, from its first function to its machine code.
#pragma once

#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>

#include <memory>
#include <string>

#include "codegen/engines/instruction_set.h"
#include "codegen/llvm/effort.h"
#include "codegen/llvm/target.h"

namespace abound::codegen {

struct Processor {
  const InstructionSet* instruction_set;
  std::string tuning;
};

Processor host_processor();
// `cpu` is as in object.h.
Processor find_processor(std::string_view cpu);

// Use it while rounding to nearest.
class Module {
 public:
  // Starts out with the elementwise operations, ready to be inlined.
  explicit Module(const Processor& processor);
  ~Module();

  llvm::Module& ir() { return *module_; }
  llvm::LLVMContext& context() { return context_; }

  // A new function, in which no optimisation assumes a rounding mode.
  llvm::Function* define(llvm::FunctionType* type, const llvm::Twine& name);
  // The type of execute::Run.
  llvm::FunctionType* run_type();
  llvm::Function* declare_run(const char* name);
  llvm::Function* declare_elementary(std::uint32_t callee);
  llvm::Function* declare_array(std::uint32_t kind);

  // Defines what is declared, and only that, from the runtime's bitcode.
  void link_runtime();
  // Removes the repeated and the unused instructions that inlining leaves.
  void tidy(llvm::Function& function);
  // Drops the elementwise operations and whatever else is neither exported nor used.
  void keep_only(llvm::ArrayRef<llvm::GlobalValue*> exported);

  std::string text();
  // Each of these two uses the module up.
  std::string object_code(Effort effort = Effort::Full);
  std::string assembly_code();

 private:
  llvm::Function* declare(const char* name, llvm::FunctionType* type);
  std::string generate(bool as_text, Effort effort);

  Processor processor_;
  llvm::LLVMContext context_;
  std::unique_ptr<llvm::Module> module_;
  llvm::AttributeList attributes_;
};

// Throws ir::Error for a failure.
void check(llvm::Error error);
template <class T>
T checked(llvm::Expected<T> result) {
  if (!result) check(result.takeError());
  return std::move(*result);
}

}  // namespace abound::codegen
