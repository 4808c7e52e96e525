#include "codegen/llvm/jit.h"

#include <llvm/ExecutionEngine/Orc/ExecutorProcessControl.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>

#include <mutex>

#include "codegen/llvm/compiled_tape.h"
#include "codegen/llvm/symbols.h"
#include "codegen/threads.h"
#include "runtime/rounding.h"

namespace abound::codegen {
namespace {

namespace orc = llvm::orc;
using Tape = execute::Tape<double>;

// Loads object code into the process, each program as a library of its own.
class Loader {
 public:
  // Never destroyed, since evaluators may be freed at any time during exit.
  static Loader& instance() {
    static auto* const loader = new Loader;
    return *loader;
  }

  std::shared_ptr<const Tape> load(const std::string& code, const std::string& tape_name,
                                   const void* residents) {
    std::lock_guard lock(mutex_);
    orc::JITDylib& library = session_.createBareJITDylib("program" + std::to_string(++loaded_));
    const std::shared_ptr<orc::JITDylib> owner(&library, [this](orc::JITDylib* unused) {
      std::lock_guard unloading(mutex_);
      llvm::consumeError(session_.removeJITDylib(*unused));
    });
    library.addToLinkOrder(runtime_);
    define(library, symbols::residents, residents);
    check(linker_.add(library, llvm::MemoryBuffer::getMemBufferCopy(code)));
    return {owner,
            checked(session_.lookup({&library}, tape_name)).getAddress().toPtr<const Tape*>()};
  }

 private:
  Loader()
      : session_(checked(orc::SelfExecutorProcessControl::Create(
            nullptr, std::make_unique<orc::InPlaceTaskDispatcher>()))),
        linker_(session_),
        runtime_(session_.createBareJITDylib("runtime")) {
    // A failure also reaches the caller of `load`.
    session_.setErrorReporter([](llvm::Error error) { llvm::consumeError(std::move(error)); });
    // Compiled code calls the interpreter's own functions, and so gets the same bits.
    const auto& [executor, functions, arrays] = host_instruction_set().runtime;
    for (std::size_t i = 0; i < std::size(symbols::functions); ++i) {
      define(runtime_, symbols::functions[i], functions[i]);
    }
    for (std::size_t i = 0; i < std::size(symbols::arrays); ++i) {
      define(runtime_, symbols::arrays[i], arrays[i]);
    }
    define(runtime_, symbols::across_boxes, executor->across_boxes);
    define(runtime_, symbols::padded, executor->padded);
    define(runtime_, symbols::across_elements, executor->across_elements);
    define(runtime_, symbols::threads, &threads);
  }

  template <class T>
  void define(orc::JITDylib& library, const char* name, T* address) {
    const orc::ExecutorSymbolDef symbol(orc::ExecutorAddr::fromPtr(address),
                                        llvm::JITSymbolFlags::Exported);
    check(library.define(orc::absoluteSymbols({{session_.intern(name), symbol}})));
  }

  std::recursive_mutex mutex_;
  orc::ExecutionSession session_;
  orc::ObjectLinkingLayer linker_;
  orc::JITDylib& runtime_;
  std::size_t loaded_ = 0;
};

}  // namespace

std::shared_ptr<const Tape> compile_in_process(const TapeBuilder<double>& built, Effort effort) {
  runtime::RoundNearest for_llvm;
  Module module(host_processor());
  llvm::GlobalVariable* tape = compile_tape(module, built, "program", Destination::Process).tape;
  module.keep_only({tape});
  const std::string name = tape->getName().str();
  return Loader::instance().load(module.object_code(effort), name, built.tape().residents);
}

}  // namespace abound::codegen
