// Backward substitution (CROWN, by Zhang and others): a linear function of some values is carried
// back to the variables, one operation's line at a time. At a kink, the sign of each weight says
// which side of the line will matter, and so which line to take.
#pragma once

#include <map>

#include "ir/relax/inputs.h"
#include "ir/relax/lines.h"
#include "ir/relax/outputs.h"

namespace abound::ir::relax {

class BackwardSubstitution {
 public:
  BackwardSubstitution(const Function& function, const Inputs& inputs, Emitter& emitter);

  // As in Follower. Unless it `narrows`, the lines rest on the ranges as they are given.
  void follow(const Visit& visit, bool narrows);
  Value narrowed(Value v, Value known) { return narrowed(itself(v), size_of(v), known); }

  bool has_kinks() const { return has_kinks_; }
  // Both give a whole enclosure. The second is as close as can be on the one side.
  void write_both_sides(Value v, Outputs& outputs);
  void write_one_side(Value v, bool is_upper, Outputs& outputs);

 private:
  struct Step {
    Relaxation lines;
    Value range;
    bool is_variable = false;
  };
  // Element j of some tensor is the sum of column j of each matrix times its group's offsets, plus
  // a number of the constant.
  struct Plane {
    Value constant = Emitter::zero;
    std::map<std::size_t, Matrix> slopes;
  };
  struct Pass {
    bool is_for_upper_side;
    Plane plane;
    // What is still to be substituted, the latest value first.
    std::map<Value, Matrix, std::greater<>> weights;
  };

  std::int64_t size_of(Value v) const { return element_count(function_.nodes[v].shape); }
  Line itself(Value v) const;
  Value narrowed(const Line& line, std::int64_t size, Value known);
  Value range(const Plane& plane);
  Plane plane_of(const Line& line, std::int64_t size, bool is_upper);
  void add_to_constant(Value row, const Matrix& weights, Pass& pass);
  template <class Map>
  void accumulate(Map& matrices, typename Map::key_type key, const Matrix& matrix);
  void substitute(const Line& line, const Matrix& weights, Pass& pass);
  void substitute(Value v, Matrix weights, Pass& pass);
  Run run_of(std::size_t group, const Matrix& slopes);

  const Function& function_;
  const Inputs& inputs_;
  Emitter& emitter_;
  MatrixAlgebra algebra_;
  std::vector<std::optional<Step>> steps_;  // Of the values that vary.
  std::size_t steps_taken_ = 0;
  bool has_kinks_ = false;
};

}  // namespace abound::ir::relax
