// Backward substitution (CROWN, by Zhang and others): a linear function of some values is carried
// back to the variables, one operation's line at a time. At a kink, the sign of each weight says
// which side of the line will matter, and so which line to take.

#include <map>

#include "ir/relax/inputs.h"
#include "ir/relax/lines.h"
#include "ir/relax/methods.h"

namespace abound::ir::relax {
namespace {

// Each nonlinear operation takes a pass over all before it. After so many instructions the further
// ones make do with the ranges that they have.
constexpr std::size_t instructions_for_ranges = 400'000;

// Element j of some tensor is the sum of column j of each matrix times its group's offsets, plus a
// number of the constant.
struct Plane {
  Value constant = Emitter::zero;
  std::map<std::size_t, Matrix> slopes;
};

class BackwardSubstitution final : public Follower {
 public:
  BackwardSubstitution(const Function& function, Emitter& emitter)
      : function_(function),
        emitter_(emitter),
        algebra_(emitter),
        inputs_(function, emitter),
        steps_(function.nodes.size()),
        last_instruction_(emitter.program().instructions.size() + instructions_for_ranges) {}

  Relaxed run(Leaning leaning, std::span<const Value> known_ranges) {
    Relaxed result{follow_ranges(function_, *this, emitter_, known_ranges)};
    for (Value v : function_.results) {
      const Value range = result.ranges.ranges[v];
      Outputs outputs{size_of(v), range, range};
      const double lower_share = leaning == Leaning::Neither ? 0.5 : result.outputs.empty() ? 1 : 0;
      if (steps_[v]) write_out(v, lower_share, outputs);
      result.outputs.push_back(std::move(outputs));
    }
    return result;
  }

  void follow(const Visit& visit) override {
    Step step{.range = visit.range};
    if (function_.nodes[visit.value].op == Op::Variable) {
      step.is_variable = true;
    } else if (auto line = exact_line(function_.nodes, visit, emitter_)) {
      step.lines.narrowest = std::move(*line);
    } else {
      auto range_of = [&](const Line& each, std::int64_t size, Value known) {
        return narrowed(each, size, known);
      };
      step.lines = relax(function_.nodes, visit, range_of, emitter_);
    }
    steps_[visit.value] = std::move(step);
  }

  Value narrowed(Value v, Value known) override { return narrowed(itself(v), size_of(v), known); }

 private:
  struct Step {
    Relaxation lines;
    Value range;
    bool is_variable = false;
  };

  // What is still to be substituted: the weights of each value, the latest value first.
  struct Pass {
    bool is_for_upper_side;
    Plane plane;
    std::map<Value, Matrix, std::greater<>> weights;
  };

  std::int64_t size_of(Value v) const { return element_count(function_.nodes[v].shape); }
  Line itself(Value v) const {
    return {{{v, LinearMap::scale(Emitter::one, size_of(v), size_of(v))}}};
  }

  Value narrowed(const Line& line, std::int64_t size, Value known) {
    if (emitter_.program().instructions.size() > last_instruction_) return known;
    for (const bool is_upper : {false, true}) {
      known = emitter_.intersect(known, range(plane_of(line, size, is_upper)));
    }
    return known;
  }

  Value range(const Plane& plane) {
    Value sum = Emitter::zero;
    for (const auto& [group, matrix] : plane.slopes) {
      sum = emitter_.add(sum, algebra_.row_times(inputs_[group].offset, matrix));
    }
    return emitter_.add(plane.constant, sum);
  }

  Plane plane_of(const Line& line, std::int64_t size, bool is_upper) {
    Pass pass{is_upper};
    substitute(line, Matrix::identity(size), pass);
    while (!pass.weights.empty()) {
      const auto [v, weights] = *pass.weights.begin();
      pass.weights.erase(pass.weights.begin());
      substitute(v, weights, pass);
    }
    return std::move(pass.plane);
  }

  void add_to_constant(Value row, const Matrix& weights, Pass& pass) {
    pass.plane.constant = emitter_.add(pass.plane.constant, algebra_.row_times(row, weights));
  }

  template <class Map>
  void accumulate(Map& matrices, typename Map::key_type key, const Matrix& matrix) {
    const auto [entry, is_new] = matrices.try_emplace(key, matrix);
    if (!is_new) entry->second = algebra_.sum(entry->second, matrix);
  }

  // An operand whose weights would be too many leaves only its range.
  void substitute(const Line& line, const Matrix& weights, Pass& pass) {
    emitter_.charge(1);
    add_to_constant(line.offset, weights, pass);
    for (const auto& [operand, map] : line.links) {
      if (const auto passed = algebra_.apply(map.transposed(), weights)) {
        accumulate(pass.weights, operand, *passed);
      } else {
        add_to_constant(algebra_.apply(map, steps_[operand]->range), weights, pass);
      }
    }
  }

  void substitute(Value v, Matrix weights, Pass& pass) {
    const Step& step = *steps_[v];
    if (step.is_variable) {
      const auto [group, map] = inputs_.source(function_.nodes[v]);
      const auto passed = algebra_.apply(map.transposed(), weights);
      add_to_constant(passed ? algebra_.apply(map, inputs_[group].center) : step.range, weights,
                      pass);
      if (passed) accumulate(pass.plane.slopes, group, *passed);
      return;
    }
    if (weights.wear >= MatrixAlgebra::worn) {
      const auto [middle, rest] = algebra_.split_off_widths(weights);
      add_to_constant(step.range, rest, pass);
      weights = middle;
    }
    const auto& [chord, tangent, is_convex] = step.lines;
    if (!tangent) return substitute(chord, weights, pass);
    const auto [positive, negative] = algebra_.split_by_sign(weights);
    const bool chord_is_positive = pass.is_for_upper_side == is_convex;
    substitute(chord, chord_is_positive ? positive : negative, pass);
    substitute(*tangent, chord_is_positive ? negative : positive, pass);
  }

  // The two planes have their own slopes. About any common ones, each gives a constant that holds.
  void write_out(Value v, double lower_share, Outputs& outputs) {
    std::array planes = {plane_of(itself(v), outputs.size, false),
                         plane_of(itself(v), outputs.size, true)};
    for (const Plane& plane : planes)
      outputs.range = emitter_.intersect(outputs.range, range(plane));
    for (const auto& [index, matrix] : planes[0].slopes) {
      const Inputs::Group& group = inputs_[index];
      check_coefficient_count(outputs.size * group.count);
      const std::array slopes = {algebra_.dense(matrix),
                                 algebra_.dense(planes[1].slopes.at(index))};
      Value common = slopes[0];
      if (slopes[0] != slopes[1]) {
        common =
            emitter_.emit(Opcode::Midpoint,
                          emitter_.add(emitter_.mul(slopes[0], emitter_.number(lower_share)),
                                       emitter_.mul(slopes[1], emitter_.number(1 - lower_share))));
        for (int side : {0, 1}) {
          const Matrix rest{group.count, outputs.size, Emitter::one,
                            emitter_.sub(slopes[side], common)};
          planes[side].constant =
              emitter_.add(planes[side].constant, algebra_.row_times(group.offset, rest));
        }
      }
      outputs.runs.push_back({group.first, group.count, 1, common, 1, outputs.size});
    }
    outputs.constant = emitter_.intersect(planes[0].constant, planes[1].constant);
  }

  const Function& function_;
  Emitter& emitter_;
  MatrixAlgebra algebra_;
  Inputs inputs_;
  std::vector<std::optional<Step>> steps_;  // Of the values that vary.
  std::size_t last_instruction_;
};

}  // namespace

Relaxed backward(const Function& function, Leaning leaning, std::span<const Value> known_ranges,
                 Emitter& emitter) {
  return BackwardSubstitution(function, emitter).run(leaning, known_ranges);
}

}  // namespace abound::ir::relax
