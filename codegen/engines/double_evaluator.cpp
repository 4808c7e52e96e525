// Evaluators in double precision, and the choice between the two engines.

#include "codegen/evaluator.h"

#include <atomic>
#include <mutex>

#include "codegen/llvm/jit.h"
#include "codegen/tape/arguments.h"
#include "codegen/tape/tape_builder.h"
#include "codegen/threads.h"
#include "runtime/cancellation.h"
#include "runtime/rounding.h"

namespace abound::codegen {
namespace {

using Tape = execute::Tape<double>;

// Rough times in nanoseconds, from bench/micro/enclosure.cpp. Only their ratios matter.
constexpr std::int64_t compile_time = 5'000'000;
constexpr std::int64_t compile_time_per_step = 300'000;
constexpr std::int64_t compile_time_per_table_step = 100;
// What compiled code saves on each step: its decoding, and a trip to memory for every few vectors.
constexpr std::int64_t saving_per_block = 2;
constexpr std::int64_t vectors_per_saving = 3;
// Whoever asks for compiled code gets the best this much sooner: after some 100,000 boxes.
constexpr std::int64_t eagerness_of_jit = 64;

// Up to this many intervals, each thread keeps one workspace for all evaluators.
constexpr std::size_t small_workspace = std::size_t{1} << 16;

// A batch of scalars runs in pieces of about this many interval operations, a few milliseconds,
// between which it can be cancelled.
constexpr std::size_t work_between_polls = std::size_t{1} << 22;

void run(const Tape& tape, const execute::Batch<double>& batch, std::size_t cost,
         Memory<double>& workspace) {
  const std::size_t needed = tape.vectors_needed(batch.count) * tape.lanes;
  if (workspace.size() < needed) {
    workspace = {};
    workspace = Memory<double>(needed);
  }
  runtime::RoundUpward rounding;
  const std::size_t piece = batch.count * cost <= work_between_polls
                                ? batch.count
                                : (work_between_polls / cost / tape.lanes + 1) * tape.lanes;
  for (std::size_t first = 0; first < batch.count; first += piece) {
    const auto part = batch.part(first, std::min(piece, batch.count - first));
    tape.run(part, workspace.data());
    // This also throws if the executor gave up, so that nobody sees what it left.
    runtime::poll(static_cast<std::int64_t>(part.count * cost));
  }
}

// The steps of a tape that runs across boxes do not depend on the lanes.
Tape interpreted_by(const InstructionSet& set, Tape tape) {
  tape.run_one = tape.run_few = set.runtime.executor->padded;
  tape.run_many = set.runtime.executor->across_boxes;
  tape.functions = set.runtime.functions;
  tape.lanes = set.lanes();
  return tape;
}

class DoubleEvaluator final : public Evaluator<double> {
 public:
  DoubleEvaluator(ir::Program& program, const InstructionSet& host, Engine engine)
      : built_(program, host.runtime, host.lanes(), &threads),
        layout_(std::move(program.layout)),
        tape_(&built_.tape()) {
    const auto steps = static_cast<std::int64_t>(built_.steps().size());
    if (built_.is_across_boxes())
      for_few_ = interpreted_by(instruction_set_for_few(), built_.tape());
    if (engine == Engine::Jit) compile(Effort::Quick);
    if (engine != Engine::Interpreter && is_unrolled(built_)) {
      until_it_pays_ = (compile_time / steps + compile_time_per_step) /
                       (engine == Engine::Jit ? eagerness_of_jit : 1);
    }
  }

  const ir::Layout& layout() const override { return layout_; }
  bool is_compiled() const override { return tape_.load() != &built_.tape(); }
  std::size_t cost() const override { return built_.cost(); }

  void evaluate(const Boxes<double>& boxes, Slots<double>& slots,
                const GivenValues<double>& given) const override {
    evaluate_in_place(prepare_batch(layout_, built_.tape().results, boxes, slots, given));
  }

  void evaluate_in_place(const execute::Batch<double>& batch) const override {
    if (batch.count == 0) return;
    if (until_it_pays_.load(std::memory_order_relaxed) > 0) count_work(batch.count);
    const bool is_few = batch.count <= for_few_.lanes && !is_compiled();
    const Tape& tape = is_few ? for_few_ : *tape_.load(std::memory_order_acquire);
    if ((tape.workspace + tape.slots * tape.block) * tape.lanes <= small_workspace) {
      thread_local Memory<double> workspace;
      run(tape, batch, cost(), workspace);
    } else {
      Memory<double> workspace = borrow();
      run(tape, batch, cost(), workspace);
      std::lock_guard lock(mutex_);
      spare_.push_back(std::move(workspace));
    }
  }

 private:
  // LLVM cannot be stopped, so it does not start on what the time left might not cover.
  void compile(Effort effort) const {
    constexpr std::int64_t slow_machine = 2;
    const auto steps = static_cast<std::int64_t>(built_.steps().size());
    const std::chrono::nanoseconds expected(
        compile_time +
        steps * (is_unrolled(built_) ? compile_time_per_step : compile_time_per_table_step));
    const runtime::Cancellation* cancellation = runtime::CancellationScope::current();
    if (cancellation && cancellation->is_due_within(slow_machine * expected)) return;
    auto& code = effort == Effort::Quick ? quick_code_ : full_code_;
    code = compile_in_process(built_, effort);
    tape_.store(code.get(), std::memory_order_release);
  }

  // Compiles once interpreting has lost as much time as that takes, which is never worse than twice
  // the best choice in hindsight. The other threads interpret meanwhile.
  void count_work(std::size_t boxes) const {
    const Tape& tape = built_.tape();
    const std::size_t vectors = (boxes + tape.lanes - 1) / tape.lanes;
    const auto saving = static_cast<std::int64_t>((1 + vectors / tape.block) * saving_per_block +
                                                  vectors / vectors_per_saving);
    const std::int64_t before = until_it_pays_.fetch_sub(saving, std::memory_order_relaxed);
    if (before <= 0 || before > saving) return;
    try {
      compile(Effort::Full);
    } catch (const ir::Error&) {  // NOLINT(bugprone-empty-catch)
      // Some systems allow no new code. The interpreter gives the same results.
    }
  }

  Memory<double> borrow() const {
    std::lock_guard lock(mutex_);
    if (spare_.empty()) return {};
    Memory<double> workspace = std::move(spare_.back());
    spare_.pop_back();
    return workspace;
  }

  TapeBuilder<double> built_;
  ir::Layout layout_;
  Tape for_few_ = {};  // It has no lanes unless the program runs across boxes.
  // Other threads may still be running the first when the second takes its place.
  mutable std::shared_ptr<const Tape> quick_code_, full_code_;
  mutable std::atomic<const Tape*> tape_;
  mutable std::mutex mutex_;
  mutable std::vector<Memory<double>> spare_;  // Large workspaces that no call is using.
  // Nanoseconds for each step. In a cache line of its own, since every thread writes it.
  alignas(64) mutable std::atomic<std::int64_t> until_it_pays_ = 0;
};

}  // namespace

template <>
std::shared_ptr<const Evaluator<double>> make_evaluator(ir::Program program, Engine engine) {
  return std::make_shared<DoubleEvaluator>(program, host_instruction_set(), engine);
}

}  // namespace abound::codegen
