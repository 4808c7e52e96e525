// A program as a tape, with everything that the tape points to.
#pragma once

#include <vector>

#include "codegen/engines/instruction_set.h"
#include "codegen/tape/memory.h"
#include "ir/program.h"

namespace abound::codegen {

template <class Real>
class TapeBuilder {
 public:
  // `runtime` computes the constants, and runs the tape if it has that many lanes. BigFloats have
  // the working precision. Throws ir::Error if a run would not fit in memory.
  TapeBuilder(const ir::Program& program, const Runtime<Real>& runtime, std::size_t lanes,
              const runtime::ParallelFor* threads = nullptr);
  TapeBuilder(const TapeBuilder&) = delete;
  TapeBuilder& operator=(const TapeBuilder&) = delete;

  const execute::Tape<Real>& tape() const { return tape_; }
  // Whether each lane holds a box. If not, the lanes hold the elements of one box's tensors.
  bool is_across_boxes() const { return across_boxes_; }
  // Of one box, in interval operations.
  std::size_t cost() const { return cost_; }

  std::span<const execute::Step> steps() const { return steps_; }
  std::span<const execute::Stage> stages() const { return stages_; }
  std::span<const runtime::Interval<Real>> constants() const { return constants_; }
  std::span<const execute::ArrayTask> tasks() const { return tasks_; }
  std::size_t resident_vectors() const { return resident_vectors_; }

 private:
  void size_workspace();
  void count_cost();

  std::vector<execute::Step> steps_;
  std::vector<execute::Stage> stages_;
  std::vector<runtime::Interval<Real>> constants_;
  std::vector<execute::ArrayTask> tasks_;
  Memory<Real> residents_;
  std::size_t resident_vectors_ = 0;
  execute::Tape<Real> tape_ = {};
  bool across_boxes_ = false;
  std::size_t cost_ = 0;
};

}  // namespace abound::codegen
