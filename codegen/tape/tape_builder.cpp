#include "codegen/tape/tape_builder.h"

#include <algorithm>

#include "codegen/tape/placement.h"
#include "runtime/arrays/matmul.h"
#include "runtime/cancellation.h"

namespace abound::codegen {
namespace {

using execute::Op;
using runtime::BigFloat;
using runtime::Interval;

// How many vectors a stage works on at once: enough to spread the cost of decoding a step, and if
// possible few enough that its slots stay in the first-level cache.
std::uint32_t chunk_for(std::size_t slots, std::size_t lanes) {
  constexpr std::size_t cache_bytes = 24 << 10;
  if (lanes == 1) return 1;
  const std::size_t slot_bytes = lanes * sizeof(Interval<double>);
  return std::clamp<std::size_t>(cache_bytes / ((slots + 1) * slot_bytes), 4, 16);
}

// In vectors.
template <int N = 8>
std::size_t product_scratch(const runtime::ProductShape& shape, std::size_t lanes) {
  if constexpr (N == 1) {
    return 0;
  } else {
    if (lanes != N) return product_scratch<N / 2>(shape, lanes);
    using L = runtime::Lanes<N>;
    return (runtime::matmul_scratch_bytes<L>(shape) + sizeof(Interval<L>) - 1) /
           sizeof(Interval<L>);
  }
}

template <class Real>
double interval_bytes() {
  if constexpr (std::is_same_v<Real, double>) return sizeof(Interval<double>);
  constexpr int allocation_overhead = 32;
  const int digit_bytes = runtime::WorkingPrecision::bits() / 8;
  return sizeof(Interval<Real>) + 2.0 * (digit_bytes + allocation_overhead);
}

// Lays out element(0), element(1), ... as vectors. The last one repeats in the spare lanes.
template <class Real, class Element>
void pack(void* memory, std::size_t offset, std::size_t lanes, std::size_t size, Element element) {
  if constexpr (std::is_same_v<Real, double>) {
    double* vector = static_cast<double*>(memory) + 2 * lanes * offset;
    for (std::size_t first = 0; first < size; first += lanes, vector += 2 * lanes) {
      runtime::poll(20);
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const Interval<double> x = element(std::min(first + lane, size - 1));
        vector[lane] = x.neg_lo;
        vector[lanes + lane] = x.hi;
      }
    }
  } else {
    auto* intervals = static_cast<Interval<Real>*>(memory) + offset;
    for (std::size_t i = 0; i < size; ++i) intervals[i] = element(i);
  }
}

}  // namespace

template <class Real>
TapeBuilder<Real>::TapeBuilder(const ir::Program& program, const Runtime<Real>& runtime,
                               std::size_t lanes, const runtime::ParallelFor* threads) {
  Selection<Real> selection = select(program, runtime);
  Placement placement = place(selection.nodes, selection.residents, lanes);
  steps_ = std::move(placement.steps);
  stages_ = std::move(placement.stages);
  constants_ = std::move(selection.constants);
  tasks_ = std::move(selection.tasks);
  resident_vectors_ = placement.resident_offsets.back();
  across_boxes_ = lanes > 1 && stages_.size() == 1 && stages_[0].size == 1;

  const execute::Executor<Real>& executor = *runtime.executor;
  const execute::Run<Real> few = across_boxes_ ? executor.padded : executor.across_elements;
  tape_ = {.run_one = few,
           .run_few = few,
           .run_many = across_boxes_ ? executor.across_boxes : executor.across_elements,
           .functions = runtime.functions,
           .arrays = runtime.arrays,
           .threads = threads,
           .steps = steps_.data(),
           .stages = stages_.data(),
           .constants = constants_.data(),
           .tasks = tasks_.data(),
           .stage_count = stages_.size(),
           .lanes = lanes,
           .variables = program.layout.variables,
           .given = program.layout.given,
           .results = selection.results,
           .shared = placement.shared + placement.shared % 2};  // Aligns what follows it.
  size_workspace();
  count_cost();
  const std::size_t vectors = resident_vectors_ + tape_.workspace + tape_.slots * tape_.block;
  check_memory(static_cast<double>(vectors * lanes + tape_.results) * interval_bytes<Real>());

  residents_ = Memory<Real>(resident_vectors_ * lanes);
  tape_.residents = residents_.data();
  for (std::size_t r = 0; r < selection.residents.size(); ++r) {
    const ir::Data* data = selection.residents[r].data;
    const Node& node = selection.nodes[selection.residents[r].node];
    pack<Real>(residents_.data(), placement.resident_offsets[r], lanes, node.size,
               [&](std::size_t i) {
                 return data ? element<Real>(*data, i) : constants_[node.step.in[2]];
               });
  }
}

template <class Real>
void TapeBuilder<Real>::size_workspace() {
  std::size_t scratch = 0;
  for (execute::Stage& stage : stages_) {
    stage.chunk = chunk_for(stage.slots, tape_.lanes);
    const execute::Step& step = steps_[stage.first];
    const std::size_t vectors = (stage.size + tape_.lanes - 1) / tape_.lanes;
    scratch = std::max(scratch, stage.slots * std::min<std::size_t>(stage.chunk, vectors));
    if (step.op == Op::Array && execute::ArrayKind(step.detail) == execute::ArrayKind::MatMul) {
      scratch = std::max(scratch, product_scratch(tasks_[step.in[2]].product, tape_.lanes));
    }
  }
  if (across_boxes_) {
    tape_.workspace = execute::padding_vectors(tape_.variables, tape_.results);
    tape_.slots = stages_[0].slots;
    tape_.block = stages_[0].chunk;
  } else {
    tape_.workspace = tape_.shared + scratch;
  }
}

template <class Real>
void TapeBuilder<Real>::count_cost() {
  for (const execute::Stage& stage : stages_) {
    std::size_t each = stage.steps - 1;
    for (const execute::Step& step : steps().subspan(stage.first, stage.steps)) {
      if (step.op == Op::Call) each += 10 + 10 * step.detail;
      if (step.op == Op::Array) each += tasks_[step.in[2]].product.inner / 4;
    }
    cost_ += each * stage.size;
  }
}

template class TapeBuilder<double>;
template class TapeBuilder<BigFloat>;

}  // namespace abound::codegen
