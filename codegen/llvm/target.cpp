#include "codegen/llvm/target.h"

#include <llvm-c/Target.h>
#include <llvm/Analysis/TargetLibraryInfo.h>

namespace abound::codegen {

const char* const target_triple = "x86_64-pc-linux-gnu";
const char* const baseline_cpu = "x86-64";
const char* const cpu_advice =
    "use native, a level such as x86-64, x86-64-v3 or x86-64-v4, or a name such as skylake or "
    "znver3";

void register_target() {
  LLVMInitializeX86TargetInfo();
  LLVMInitializeX86Target();
  LLVMInitializeX86TargetMC();
  LLVMInitializeX86AsmPrinter();
}

bool is_c_library_function(std::string_view name) {
  static const llvm::TargetLibraryInfoImpl library{llvm::Triple(target_triple)};
  llvm::LibFunc function = {};
  return library.getLibFunc(name, function);
}

}  // namespace abound::codegen
