#include "codegen/llvm/module.h"

#include <llvm/Analysis/TargetLibraryInfo.h>
#include <llvm/Bitcode/BitcodeReader.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/Linker/Linker.h>
#include <llvm/MC/MCSubtargetInfo.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/Transforms/Scalar.h>

#include <mutex>

#include "codegen/llvm/symbols.h"
#include "ir/error.h"

namespace abound::codegen {
namespace {

const llvm::Target& target() {
  static const llvm::Target* const found = [] {
    register_target();
    std::string problem;
    return llvm::TargetRegistry::lookupTarget(target_triple, problem);
  }();
  return *found;
}

llvm::MemoryBufferRef buffer(std::string_view bitcode) { return {bitcode, "abound"}; }

}  // namespace

void check(llvm::Error error) {
  if (error) throw ir::Error("cannot make machine code: " + llvm::toString(std::move(error)));
}

Processor host_processor() { return {&host_instruction_set(), llvm::sys::getHostCPUName().str()}; }

Processor find_processor(std::string_view cpu) {
  const std::span<const InstructionSet> sets = instruction_sets();
  if (cpu.empty()) return {sets.data(), "generic"};
  if (cpu == "native") return host_processor();

  const auto describe = [](std::string_view name) {
    return std::unique_ptr<llvm::MCSubtargetInfo>(
        target().createMCSubtargetInfo(target_triple, name, ""));
  };
  const std::string name(cpu);
  if (!describe(baseline_cpu)->isCPUStringValid(cpu)) {
    throw ir::Error("unknown processor '" + name + "'", {}, cpu_advice);
  }
  const auto description = describe(cpu);
  for (const InstructionSet& set : llvm::reverse(sets)) {
    if (description->checkFeatures(set.features)) return {&set, name};
  }
  throw ir::Error("processor '" + name + "' lacks " + std::string(sets[0].name) +
                      " in 64-bit mode, the least that this build of abound makes code for",
                  {}, cpu_advice);
}

Module::Module(const Processor& processor)
    : processor_(processor),
      module_(checked(
          llvm::parseBitcodeFile(buffer(processor.instruction_set->operations), context_))) {
  module_->setSourceFileName("abound");
  const llvm::Function& model = *module_->getFunction(symbols::operations[0]);
  llvm::AttrBuilder attributes(context_);
  attributes.addAttribute(model.getFnAttribute("target-cpu"))
      .addAttribute(model.getFnAttribute("target-features"))
      .addAttribute(llvm::Attribute::StrictFP)
      .addAttribute(llvm::Attribute::NoUnwind)
      .addUWTableAttr(llvm::UWTableKind::Default);
  attributes_ = llvm::AttributeList::get(context_, llvm::AttributeList::FunctionIndex, attributes);
}

Module::~Module() = default;

llvm::Function* Module::define(llvm::FunctionType* type, const llvm::Twine& name) {
  auto* function = llvm::Function::Create(type, llvm::GlobalValue::ExternalLinkage, name, ir());
  function->setAttributes(attributes_);
  function->setDSOLocal(true);
  return function;
}

llvm::Function* Module::declare(const char* name, llvm::FunctionType* type) {
  return llvm::cast<llvm::Function>(module_->getOrInsertFunction(name, type).getCallee());
}

llvm::FunctionType* Module::run_type() {
  auto* pointer = llvm::PointerType::getUnqual(context_);
  return llvm::FunctionType::get(llvm::Type::getVoidTy(context_), {pointer, pointer, pointer},
                                 false);
}

llvm::Function* Module::declare_run(const char* name) { return declare(name, run_type()); }

llvm::Function* Module::declare_elementary(std::uint32_t callee) {
  auto* pointer = llvm::PointerType::getUnqual(context_);
  auto* degree = llvm::Type::getInt32Ty(context_);
  return declare(symbols::functions[callee],
                 llvm::FunctionType::get(llvm::Type::getVoidTy(context_),
                                         {pointer, pointer, pointer, degree, pointer}, false));
}

llvm::Function* Module::declare_array(std::uint32_t kind) {
  const std::vector<llvm::Type*> pointers(6, llvm::PointerType::getUnqual(context_));
  return declare(symbols::arrays[kind],
                 llvm::FunctionType::get(llvm::Type::getVoidTy(context_), pointers, false));
}

void Module::link_runtime() {
  for (const std::string_view part : processor_.instruction_set->library) {
    auto library = checked(llvm::getLazyBitcodeModule(buffer(part), context_));
    if (llvm::Linker::linkModules(ir(), std::move(library), llvm::Linker::LinkOnlyNeeded)) {
      throw ir::Error("cannot link the runtime");
    }
  }
}

void Module::tidy(llvm::Function& function) {
  // What is inlined was optimised when abound was built.
  llvm::legacy::FunctionPassManager passes(&ir());
  passes.add(llvm::createEarlyCSEPass());
  passes.add(llvm::createDeadCodeEliminationPass());
  passes.doInitialization();
  passes.run(function);
  passes.doFinalization();
}

void Module::keep_only(llvm::ArrayRef<llvm::GlobalValue*> exported) {
  for (bool changed = true; std::exchange(changed, false);) {
    std::vector<llvm::GlobalObject*> unused;
    for (llvm::GlobalObject& global : module_->global_objects()) {
      if (llvm::is_contained(exported, &global)) continue;
      global.removeDeadConstantUsers();
      if (global.use_empty()) {
        unused.push_back(&global);
      } else if (!global.isDeclaration()) {
        global.setComdat(nullptr);
        global.setLinkage(llvm::GlobalValue::InternalLinkage);
      }
    }
    for (llvm::GlobalObject* global : unused) global->eraseFromParent();
    changed = !unused.empty();
  }
  for (llvm::Function& function : *module_) {
    if (!function.isDeclaration()) function.addFnAttr("tune-cpu", processor_.tuning);
  }
  if (llvm::NamedMDNode* compiler = module_->getNamedMetadata("llvm.ident")) {
    compiler->eraseFromParent();
  }
}

std::string Module::text() {
  std::string result;
  llvm::raw_string_ostream(result) << ir();
  return result;
}

std::string Module::object_code(Effort effort) { return generate(false, effort); }
std::string Module::assembly_code() { return generate(true, Effort::Full); }

std::string Module::generate(bool as_text, Effort effort) {
  // Setting up a machine takes as long as compiling a small program. Each function names its own
  // processor, so one machine serves all.
  static std::mutex mutex;
  std::lock_guard lock(mutex);
  static llvm::TargetMachine* const machine = [] {
    llvm::TargetOptions options;
    options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
    options.MCOptions.AsmVerbose = false;
    return target().createTargetMachine(target_triple, baseline_cpu, "", options, llvm::Reloc::PIC_,
                                        llvm::CodeModel::Small, llvm::CodeGenOptLevel::Default);
  }();
  machine->setOptLevel(effort == Effort::Quick ? llvm::CodeGenOptLevel::None
                                               : llvm::CodeGenOptLevel::Default);
  // That selector knows no strict arithmetic, and would hand back each operation on its own.
  machine->setO0WantsFastISel(false);

  llvm::SmallVector<char, 0> bytes;
  llvm::raw_svector_ostream stream(bytes);
  llvm::legacy::PassManager passes;
  passes.add(new llvm::TargetLibraryInfoWrapperPass(llvm::Triple(target_triple)));
  machine->addPassesToEmitFile(
      passes, stream, nullptr,
      as_text ? llvm::CodeGenFileType::AssemblyFile : llvm::CodeGenFileType::ObjectFile);
  passes.run(ir());
  return {bytes.data(), bytes.size()};
}

}  // namespace abound::codegen
