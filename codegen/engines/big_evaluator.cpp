// Evaluators at any precision: the same executor, on BigFloats.

#include <map>
#include <mutex>

#include "codegen/engines/big_runtime.h"
#include "codegen/tape/arguments.h"
#include "codegen/tape/tape_builder.h"

namespace abound::codegen {
namespace {

using runtime::BigFloat;

class BigEvaluator final : public Evaluator<BigFloat> {
 public:
  explicit BigEvaluator(ir::Program program)
      : program_(std::move(program)), cost_(built().cost()) {}

  const ir::Layout& layout() const override { return program_.layout; }
  bool is_compiled() const override { return false; }
  std::size_t cost() const override { return cost_; }

  void evaluate(const Boxes<BigFloat>& boxes, Slots<BigFloat>& slots,
                const GivenValues<BigFloat>& given) const override {
    evaluate_in_place(prepare_batch(layout(), built().tape().results, boxes, slots, given));
  }

  void evaluate_in_place(const execute::Batch<BigFloat>& batch) const override {
    const execute::Tape<BigFloat>& tape = built().tape();
    // Every operation allocates its result, beside which this costs little.
    Memory<BigFloat> workspace(tape.workspace);
    tape.run(batch, workspace.data());
  }

 private:
  // Constants are only as tight as the precision at which the tape was built.
  const TapeBuilder<BigFloat>& built() const {
    const Runtime<BigFloat> big = {&execute::big_float_executor, execute::big_float_functions,
                                   execute::big_float_arrays};
    std::lock_guard lock(mutex_);
    return by_precision_.try_emplace(runtime::WorkingPrecision::bits(), program_, big, 1)
        .first->second;
  }

  ir::Program program_;
  mutable std::mutex mutex_;
  mutable std::map<int, TapeBuilder<BigFloat>> by_precision_;
  std::size_t cost_;
};

}  // namespace

template <>
std::shared_ptr<const Evaluator<BigFloat>> make_evaluator(ir::Program program, Engine) {
  return std::make_shared<BigEvaluator>(std::move(program));
}

}  // namespace abound::codegen
