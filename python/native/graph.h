// What a Python function does to its arguments, recorded as IR.
//
// Python evaluates both branches before `where` sees them. So a value carries the requirements that
// it rests on, and they enter the function only when it is finished, with the guards that they have
// gathered on the way. What no result uses is not required.
#pragma once

#include "ir/tensors/branches.h"

namespace abound::python {

struct Traced {
  using Needs =
      std::shared_ptr<const std::vector<std::uint32_t>>;  // Sorted. Null if there are none.

  ir::Value value = ir::no_value;
  Needs needs;
};

class Graph {
 public:
  // The value that `make` builds from the operands.
  Traced derive(std::span<const Traced> operands, const std::function<ir::Value()>& make);

  Traced where(const Traced& condition, const Traced& then, const Traced& otherwise);
  // `second` needs a value only where `first` does not decide.
  Traced junction(bool is_or, const Traced& first, const Traced& second);
  // A copy of a constant of another graph.
  Traced adopt(const Graph& other, const Traced& constant);

  // Its shape is that of a sole result, and otherwise flat. This graph can go on.
  ir::Function finish(std::span<const Traced> results) const;

  ir::Builder builder;

 private:
  // Hands a value to the builder with those of its needs that `certain` does not have.
  ir::tensors::Branch branch(const Traced& value, const Traced::Needs& certain);

  std::vector<ir::Need> needs_;
};

}  // namespace abound::python
