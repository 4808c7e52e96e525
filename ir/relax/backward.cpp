#include "ir/relax/backward.h"

#include <utility>

namespace abound::ir::relax {
namespace {

// Each nonlinear operation takes a pass over all before it. After so many steps of such passes, the
// further ones make do with the ranges that they have.
constexpr std::size_t steps_for_ranges = 50'000;

}  // namespace

BackwardSubstitution::BackwardSubstitution(const Function& function, const Inputs& inputs,
                                           Emitter& emitter)
    : function_(function),
      inputs_(inputs),
      emitter_(emitter),
      algebra_(emitter),
      steps_(function.nodes.size()) {}

void BackwardSubstitution::follow(const Visit& visit, bool narrows) {
  Step step{.range = visit.range};
  if (function_.nodes[visit.value].op == Op::Variable) {
    step.is_variable = true;
  } else if (auto line = exact_line(function_.nodes, visit, emitter_)) {
    step.lines.narrowest = std::move(*line);
  } else {
    auto range_of = [&](const Line& each, std::int64_t size, Value known) {
      return narrows ? narrowed(each, size, known) : known;
    };
    step.lines = relax(function_.nodes, visit, range_of, emitter_);
    has_kinks_ = has_kinks_ || step.lines.tangent;
  }
  steps_[visit.value] = std::move(step);
}

Line BackwardSubstitution::itself(Value v) const {
  return {{{v, LinearMap::scale(Emitter::one, size_of(v), size_of(v))}}};
}

Value BackwardSubstitution::narrowed(const Line& line, std::int64_t size, Value known) {
  if (steps_taken_ > steps_for_ranges) return known;
  for (const bool is_upper : {false, true}) {
    known = emitter_.intersect(known, range(plane_of(line, size, is_upper)));
  }
  return known;
}

Value BackwardSubstitution::range(const Plane& plane) {
  Value sum = Emitter::zero;
  for (const auto& [group, matrix] : plane.slopes) {
    sum = emitter_.add(sum, algebra_.row_times(inputs_[group].offset, matrix));
  }
  return emitter_.add(plane.constant, sum);
}

auto BackwardSubstitution::plane_of(const Line& line, std::int64_t size, bool is_upper) -> Plane {
  Pass pass{is_upper};
  substitute(line, Matrix::identity(size), pass);
  while (!pass.weights.empty()) {
    const auto [v, weights] = *pass.weights.begin();
    pass.weights.erase(pass.weights.begin());
    substitute(v, weights, pass);
  }
  return std::move(pass.plane);
}

void BackwardSubstitution::add_to_constant(Value row, const Matrix& weights, Pass& pass) {
  pass.plane.constant = emitter_.add(pass.plane.constant, algebra_.row_times(row, weights));
}

template <class Map>
void BackwardSubstitution::accumulate(Map& matrices, typename Map::key_type key,
                                      const Matrix& matrix) {
  const auto [entry, is_new] = matrices.try_emplace(key, matrix);
  if (!is_new) entry->second = algebra_.sum(entry->second, matrix);
}

// An operand whose weights would be too many leaves only its range.
void BackwardSubstitution::substitute(const Line& line, const Matrix& weights, Pass& pass) {
  emitter_.charge(1);
  ++steps_taken_;
  add_to_constant(line.offset, weights, pass);
  for (const auto& [operand, map] : line.links) {
    if (const auto passed = algebra_.apply(map.transposed(), weights)) {
      accumulate(pass.weights, operand, *passed);
    } else {
      add_to_constant(algebra_.apply(map, steps_[operand]->range), weights, pass);
    }
  }
}

void BackwardSubstitution::substitute(Value v, Matrix weights, Pass& pass) {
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

Run BackwardSubstitution::run_of(std::size_t group, const Matrix& slopes) {
  check_coefficient_count(slopes.rows * slopes.columns);
  return {inputs_[group].first, slopes.rows, 1, algebra_.dense(slopes), 1, slopes.columns};
}

void BackwardSubstitution::write_one_side(Value v, bool is_upper, Outputs& outputs) {
  const Plane plane = plane_of(itself(v), outputs.size, is_upper);
  outputs.constant = plane.constant;
  outputs.range = emitter_.intersect(outputs.range, range(plane));
  for (const auto& [group, slopes] : plane.slopes) outputs.runs.push_back(run_of(group, slopes));
}

// The two planes have their own slopes. About the mean of those, each gives a constant that holds.
void BackwardSubstitution::write_both_sides(Value v, Outputs& outputs) {
  Outputs upper = outputs;
  write_one_side(v, false, outputs);
  write_one_side(v, true, upper);
  for (std::size_t r = 0; r < outputs.runs.size(); ++r) {
    const Run& run = outputs.runs[r];
    const Value sum = emitter_.add(run.coefficients, upper.runs[r].coefficients);
    if (run.coefficients == upper.runs[r].coefficients) continue;
    const Value mean = emitter_.emit(Opcode::Midpoint, emitter_.mul(sum, emitter_.number(0.5)));
    const Value offset = emitter_.sub(emitter_.input(Opcode::Region, run.first, run.count),
                                      emitter_.input(Opcode::Center, run.first, run.count));
    for (Outputs* side : {&outputs, &upper}) {
      const Value rest = emitter_.sub(std::exchange(side->runs[r].coefficients, mean), mean);
      side->constant =
          emitter_.add(side->constant,
                       algebra_.row_times(offset, {run.count, outputs.size, Emitter::one, rest}));
    }
  }
  outputs.constant = emitter_.intersect(outputs.constant, upper.constant);
  outputs.range = emitter_.intersect(outputs.range, upper.range);
}

}  // namespace abound::ir::relax
