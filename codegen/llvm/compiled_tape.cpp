#include "codegen/llvm/compiled_tape.h"

#include <llvm/IR/IRBuilder.h>

#include <bit>

#include "codegen/llvm/jit.h"
#include "codegen/llvm/symbols.h"
#include "codegen/llvm/unroll.h"

namespace abound::codegen {
namespace {

using execute::Op;
using llvm::Constant;
using Tape = execute::Tape<double>;

class TapeCompiler {
 public:
  TapeCompiler(Module& module, const TapeBuilder<double>& built, const std::string& name,
               Destination destination)
      : module_(module),
        built_(built),
        name_(name),
        in_process_(destination == Destination::Process),
        tape_(built.tape()),
        pointer_(llvm::PointerType::getUnqual(module.context())),
        null_(Constant::getNullValue(pointer_)) {
    // A pointer that stayed would be an address in this process.
    std::fill_n(pointers_.begin(), offsetof(Tape, stage_count) / sizeof(void*), null_);
  }

  CompiledTape run() && {
    llvm::Function* one = module_.define(module_.run_type(), name_);
    llvm::Function* many = module_.define(module_.run_type(), name_ + "_batch");
    const bool scalar = built_.is_across_boxes();
    const char* few = scalar ? symbols::padded : symbols::across_elements;
    const bool unrolled = is_unrolled(built_);
    if (unrolled) {
      unroll_many(module_, *many, built_);
      tape_.slots = 0;
    } else {
      forward(*many, scalar ? symbols::across_boxes : symbols::across_elements);
      add_tables();
    }
    // A second copy saves little on each call, and would double the wait for the first result.
    if (unrolled && !in_process_) {
      unroll_one(module_, *one, built_);
    } else {
      forward(*one, few);
    }
    point(offsetof(Tape, run_one), one);
    point(offsetof(Tape, run_few), module_.declare_run(few));
    point(offsetof(Tape, run_many), many);
    return {define_tape(), one, many};
  }

 private:
  static constexpr std::size_t words = sizeof(Tape) / sizeof(void*);

  void point(std::size_t offset, Constant* to) { pointers_[offset / sizeof(void*)] = to; }

  void forward(llvm::Function& function, const char* to) {
    llvm::IRBuilder<> builder(llvm::BasicBlock::Create(module_.context(), "entry", &function));
    builder.setIsFPConstrained(true);
    builder
        .CreateCall(module_.declare_run(to),
                    {function.getArg(0), function.getArg(1), function.getArg(2)})
        ->setTailCall();
    builder.CreateRetVoid();
  }

  llvm::GlobalVariable* define(const char* suffix, Constant* value) {
    auto* global =
        new llvm::GlobalVariable(module_.ir(), value->getType(), true,
                                 llvm::GlobalValue::ExternalLinkage, value, name_ + suffix);
    global->setAlignment(llvm::Align(execute::workspace_alignment));
    global->setDSOLocal(true);
    return global;
  }
  Constant* define_bytes(const char* suffix, const void* data, std::size_t size) {
    if (size == 0) return null_;
    const llvm::StringRef bytes(static_cast<const char*>(data), size);
    return define(suffix, llvm::ConstantDataArray::getString(module_.context(), bytes, false));
  }
  template <class T>
  Constant* define_bytes(const char* suffix, std::span<const T> data) {
    return define_bytes(suffix, data.data(), data.size_bytes());
  }
  Constant* define_pointers(const char* suffix, const std::vector<Constant*>& pointers) {
    return define(suffix, llvm::ConstantArray::get(llvm::ArrayType::get(pointer_, pointers.size()),
                                                   pointers));
  }

  void add_tables() {
    // What no step calls stays null, and so out of the file.
    std::vector<Constant*> functions(std::size(symbols::functions), null_);
    std::vector<Constant*> arrays(std::size(symbols::arrays), null_);
    for (const execute::Step& step : built_.steps()) {
      if (step.op == Op::Call && functions[step.out] == null_) {
        functions[step.out] = module_.declare_elementary(step.out);
      }
      if (step.op == Op::Array && arrays[step.detail] == null_) {
        arrays[step.detail] = module_.declare_array(step.detail);
      }
    }
    point(offsetof(Tape, functions), define_pointers(".functions", functions));
    point(offsetof(Tape, arrays), define_pointers(".arrays", arrays));
    point(offsetof(Tape, steps), define_bytes(".steps", built_.steps()));
    point(offsetof(Tape, stages), define_bytes(".stages", built_.stages()));
    point(offsetof(Tape, constants), define_bytes(".constants", built_.constants()));
    point(offsetof(Tape, tasks), define_bytes(".tasks", built_.tasks()));

    const std::size_t resident_bytes =
        built_.resident_vectors() * tape_.lanes * sizeof(runtime::Interval<double>);
    if (!in_process_) {
      point(offsetof(Tape, residents), define_bytes(".residents", tape_.residents, resident_bytes));
    } else if (!built_.is_across_boxes()) {
      llvm::Type* opaque = llvm::Type::getInt8Ty(module_.context());
      point(offsetof(Tape, residents), module_.ir().getOrInsertGlobal(symbols::residents, opaque));
      point(offsetof(Tape, threads), module_.ir().getOrInsertGlobal(symbols::threads, opaque));
    }
  }

  llvm::GlobalVariable* define_tape() {
    const auto numbers = std::bit_cast<std::array<std::uint64_t, words>>(tape_);
    std::array<Constant*, words> members = pointers_;
    for (std::size_t i = 0; i < words; ++i) {
      if (members[i]) continue;
      members[i] = llvm::ConstantInt::get(llvm::Type::getInt64Ty(module_.context()), numbers[i]);
    }
    return define(".tape", llvm::ConstantStruct::getAnon(members));
  }

  Module& module_;
  const TapeBuilder<double>& built_;
  const std::string& name_;
  bool in_process_;
  Tape tape_;
  llvm::Type* pointer_;
  Constant* null_;
  std::array<Constant*, words> pointers_ = {};
};

}  // namespace

CompiledTape compile_tape(Module& module, const TapeBuilder<double>& built, const std::string& name,
                          Destination destination) {
  return TapeCompiler(module, built, name, destination).run();
}

}  // namespace abound::codegen
