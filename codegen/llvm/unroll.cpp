#include "codegen/llvm/unroll.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/IntrinsicInst.h>

#include "codegen/llvm/symbols.h"

namespace abound::codegen {
namespace {

using execute::Op;
using execute::Step;
using llvm::Value;
using Batch = execute::Batch<double>;

// An interval in each lane.
struct Ends {
  Value* neg_lo = nullptr;
  Value* hi = nullptr;
};

// The only arithmetic that this writes itself is exact negation.
class Unroller {
 public:
  Unroller(Module& module, llvm::Function& function, const TapeBuilder<double>& built)
      : module_(module),
        function_(function),
        built_(built),
        lanes_(built.tape().lanes),
        builder_(llvm::BasicBlock::Create(module.context(), "entry", &function)),
        vector_(llvm::FixedVectorType::get(builder_.getDoubleTy(), lanes_)),
        slots_(built.tape().slots) {
    builder_.setIsFPConstrained(true);  // Marks every call as strict.
    operands_ = builder_.CreateAlloca(vector_, builder_.getInt32(2 * 3), "operands");
    int results = 1;
    for (const Step& step : built.steps()) {
      if (step.op == Op::Call) results = std::max(results, step.detail + 3);
    }
    results_ = builder_.CreateAlloca(vector_, builder_.getInt32(2 * results), "results");
    stride_ = member(offsetof(Batch, stride), builder_.getInt64Ty());
  }

  // The box is in every lane, since the elementary functions take whole vectors.
  void one() {
    run_steps();
    finish();
  }

  // The last vector steps back to end with the last box, as in the interpreter.
  void many() {
    Value* count = member(offsetof(Batch, count), builder_.getInt64Ty());
    Value* last = builder_.CreateSub(count, builder_.getInt64(lanes_));
    llvm::BasicBlock* entry = builder_.GetInsertBlock();
    llvm::BasicBlock* loop = llvm::BasicBlock::Create(module_.context(), "vector", &function_);
    builder_.CreateBr(loop);
    builder_.SetInsertPoint(loop);
    llvm::PHINode* box = builder_.CreatePHI(builder_.getInt64Ty(), 2, "box");
    box->addIncoming(builder_.getInt64(0), entry);
    box_ = box;
    run_steps();

    Value* next = builder_.CreateAdd(box, builder_.getInt64(lanes_));
    box->addIncoming(builder_.CreateBinaryIntrinsic(llvm::Intrinsic::umin, next, last),
                     builder_.GetInsertBlock());
    llvm::BasicBlock* done = llvm::BasicBlock::Create(module_.context(), "done", &function_);
    builder_.CreateCondBr(builder_.CreateICmpULT(box, last), loop, done);
    builder_.SetInsertPoint(done);
    finish();
  }

 private:
  void finish() {
    builder_.CreateRetVoid();
    module_.tidy(function_);
  }

  Value* member(std::size_t offset, llvm::Type* type) {
    return builder_.CreateLoad(
        type, builder_.CreateConstGEP1_64(builder_.getInt8Ty(), function_.getArg(1), offset));
  }

  // Of value `row` of the box at hand, in the batch's array at `offset`.
  Value* address(std::size_t offset, std::uint32_t row) {
    Value*& first = arrays_[offset / sizeof(void*)];
    if (!first) {
      first = member(offset, builder_.getPtrTy());
      if (box_) first = builder_.CreateGEP(builder_.getDoubleTy(), first, box_);
    }
    return builder_.CreateGEP(builder_.getDoubleTy(), first,
                              builder_.CreateMul(stride_, builder_.getInt64(row)));
  }

  Value* splat(Value* address) {
    return builder_.CreateVectorSplat(lanes_, builder_.CreateLoad(builder_.getDoubleTy(), address));
  }
  Value* load(std::size_t offset, std::uint32_t row) {
    Value* from = address(offset, row);
    return box_ ? builder_.CreateAlignedLoad(vector_, from, llvm::Align(alignof(double)))
                : splat(from);
  }
  Value* load_given(std::size_t offset, std::uint32_t index) {
    return splat(builder_.CreateConstGEP1_64(builder_.getDoubleTy(),
                                             member(offset, builder_.getPtrTy()), index));
  }
  void store(std::size_t lo_offset, std::size_t hi_offset, std::uint32_t row, Ends x) {
    for (auto [offset, end] : {std::pair{lo_offset, negate(x.neg_lo)}, {hi_offset, x.hi}}) {
      builder_.CreateAlignedStore(box_ ? end : builder_.CreateExtractElement(end, uint64_t{0}),
                                  address(offset, row), llvm::Align(alignof(double)));
    }
  }

  Value* negate(Value* x) { return builder_.CreateFNeg(x); }
  Ends constant(std::uint32_t index) {
    const runtime::Interval<double>& x = built_.constants()[index];
    return {llvm::ConstantFP::get(vector_, x.neg_lo), llvm::ConstantFP::get(vector_, x.hi)};
  }
  Value* vector_at(Value* array, int index) {
    return builder_.CreateConstGEP1_32(vector_, array, index);
  }

  // Copies the body of the operation's function, which operations_isa.cpp describes.
  Ends operation(const Step& step) {
    const llvm::Function& body =
        *module_.ir().getFunction(symbols::operations[static_cast<int>(step.op)]);
    if (body.size() != 1) throw std::logic_error("an elementwise operation has a branch");
    llvm::SmallDenseMap<const Value*, Value*, 64> copies;
    const llvm::Argument* parameter = body.arg_begin() + 2;
    const auto pass = [&](Ends x) {
      copies[parameter++] = x.neg_lo;
      copies[parameter++] = x.hi;
    };
    for (int i = 0; i < execute::operand_count(step.op); ++i) pass(slots_[step.in[i]]);
    if (step.op >= Op::Scale) pass(constant(step.in[2]));
    const auto copy_of = [&](Value* value) {
      Value* copy = copies.lookup(value);
      return copy ? copy : value;
    };

    Ends result;
    for (const llvm::Instruction& instruction : body.front()) {
      if (const auto* store = llvm::dyn_cast<llvm::StoreInst>(&instruction)) {
        const bool is_hi = store->getPointerOperand() == body.getArg(1);
        (is_hi ? result.hi : result.neg_lo) = copy_of(store->getOperand(0));
      } else if (!instruction.isTerminator() &&
                 !llvm::isa<llvm::NoAliasScopeDeclInst>(instruction)) {
        llvm::Instruction* copy = instruction.clone();
        copy->dropUnknownNonDebugMetadata();
        for (llvm::Use& operand : copy->operands()) operand = copy_of(operand);
        copies[&instruction] = builder_.Insert(copy);
      }
    }
    return result;
  }

  void call(const Step& step) {
    for (int i = 0; i < 3; ++i) {
      builder_.CreateStore(slots_[step.in[i]].neg_lo, vector_at(operands_, 2 * i));
      builder_.CreateStore(slots_[step.in[i]].hi, vector_at(operands_, 2 * i + 1));
    }
    builder_.CreateCall(module_.declare_elementary(step.out),
                        {operands_, vector_at(operands_, 2), vector_at(operands_, 4),
                         builder_.getInt32(step.detail), results_});
  }

  Ends value(const Step& step) {
    const std::uint32_t index = step.in[2];
    if (step.op == Op::Result) {
      return {builder_.CreateLoad(vector_, vector_at(results_, 2 * step.detail)),
              builder_.CreateLoad(vector_, vector_at(results_, 2 * step.detail + 1))};
    }
    if (step.op == Op::Constant) return constant(index);
    if (step.op == Op::Center) {
      Value* center = load(offsetof(Batch, center), index);
      return {negate(center), center};
    }
    if (step.op == Op::Region) {
      return {negate(load(offsetof(Batch, lo), index)), load(offsetof(Batch, hi), index)};
    }
    if (step.op == Op::Given) {
      return {negate(load_given(offsetof(Batch, given_lo), index)),
              load_given(offsetof(Batch, given_hi), index)};
    }
    if (static_cast<std::size_t>(step.op) < std::size(symbols::operations)) return operation(step);
    throw std::logic_error("this step cannot be unrolled");
  }

  void run_steps() {
    for (const Step& step : built_.steps()) {
      if (step.op == Op::Call) {
        call(step);
      } else if (step.op == Op::Store) {
        store(offsetof(Batch, result_lo), offsetof(Batch, result_hi), step.in[1],
              slots_[step.in[0]]);
      } else if (step.op == Op::StoreFault) {
        store(offsetof(Batch, fault_lo), offsetof(Batch, fault_hi), 0, slots_[step.in[0]]);
      } else if (step.op != Op::End) {
        slots_[step.out] = value(step);
      }
    }
  }

  Module& module_;
  llvm::Function& function_;
  const TapeBuilder<double>& built_;
  unsigned lanes_;
  llvm::IRBuilder<> builder_;
  llvm::Type* vector_;
  std::vector<Ends> slots_;
  Value* operands_;
  Value* results_;
  Value* stride_;
  Value* box_ = nullptr;  // The first of the vector. Null if there is only one.
  Value* arrays_[sizeof(Batch) / sizeof(void*)] = {};
};

}  // namespace

void unroll_one(Module& module, llvm::Function& function, const TapeBuilder<double>& built) {
  Unroller(module, function, built).one();
}

void unroll_many(Module& module, llvm::Function& function, const TapeBuilder<double>& built) {
  Unroller(module, function, built).many();
}

}  // namespace abound::codegen
