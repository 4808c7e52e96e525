#include "ir/relax/diagonal.h"

namespace abound::ir::relax {
namespace {

// Throughout, the output's change is the sum over the pending values of adjoint * d + curvature *
// d^2, for their changes d and some numbers from those intervals.
struct Sensitivity {
  Value adjoint = Emitter::zero, curvature = Emitter::zero;
};

class ReversePass {
 public:
  ReversePass(const Function& function, const Changes& changes, const Inputs& inputs,
              Emitter& emitter)
      : function_(function),
        changes_(changes),
        inputs_(inputs),
        emitter_(emitter),
        algebra_(emitter) {}

  Outputs run(Value result, std::int64_t element, Value range) {
    const Walk pick = straight_walk(element, 1);
    pending_[result].adjoint = emitter_.along(Opcode::Scatter, Emitter::one, pick, size_of(result));
    while (!pending_.empty()) {
      const auto [v, sensitivity] = *pending_.begin();
      pending_.erase(pending_.begin());
      emitter_.charge(1);
      pass_on(v, sensitivity);
    }
    Outputs outputs{1, algebra_.gather(changes_.of(result)->center, pick)};
    Value sum = Emitter::zero;
    for (const auto& [index, each] : of_groups_) {
      const Inputs::Group& group = inputs_[index];
      const Value rise = parabola_range(each.adjoint, each.curvature, group.offset, emitter_);
      sum = emitter_.add(sum, algebra_.apply(LinearMap::scale(Emitter::one, group.count, 1), rise));
      outputs.runs.push_back({group.first, group.count, 1, each.adjoint});
      outputs.runs.push_back({group.first, group.count, 2, each.curvature});
    }
    outputs.range =
        emitter_.intersect(algebra_.gather(range, pick), emitter_.add(outputs.constant, sum));
    return outputs;
  }

 private:
  std::int64_t size_of(Value v) const { return element_count(function_.nodes[v].shape); }
  Value weight(const Change::Source& source) const { return changes_.of(source.value)->weight; }
  // The transpose of the source's map, with another factor.
  Value back(const Change::Source& source, Value factor, Value x) {
    return algebra_.apply(source.slope.with_factor(factor).transposed(), x);
  }
  void add(Value& sum, Value term) { sum = emitter_.add(sum, term); }
  void add_over_weight(const Change::Source& source, Value term) {
    if (term == Emitter::zero) return;
    add(pending_[source.value].curvature, emitter_.emit(Opcode::Div, term, weight(source)));
  }

  void pass_on(Value v, const Sensitivity& own) {
    if (function_.nodes[v].op == Op::Variable) {
      const auto [group, map] = inputs_.source(function_.nodes[v]);
      add(of_groups_[group].adjoint, algebra_.apply(map.transposed(), own.adjoint));
      add(of_groups_[group].curvature, algebra_.apply(map.transposed(), own.curvature));
      return;
    }
    const Change& change = *changes_.of(v);
    for (const Change::Source& source : change.sources) {
      Sensitivity& target = pending_[source.value];
      add(target.adjoint, back(source, source.slope.factor, own.adjoint));
      add(target.curvature,
          back(source, Emitter::one, emitter_.mul(own.adjoint, source.curvature)));
    }
    pass_on_products(change, own.adjoint);
    pass_on_curvature(change, own.curvature);
  }

  // For any weights p, q > 0:  |d e| <= (d^2 q/p + e^2 p/q) / 2.
  void pass_on_products(const Change& change, Value adjoint) {
    if (adjoint == Emitter::zero) return;
    auto share = [&](int first, int second, Value coefficient) {
      const Value half = emitter_.mul(magnitude_bound(coefficient, emitter_), emitter_.number(0.5));
      for (const auto& [i, j] : {std::pair(first, second), std::pair(second, first)}) {
        const Value most = back(change.sources[i], weight(change.sources[j]), half);
        add_over_weight(change.sources[i], emitter_.emit(Opcode::Hull, emitter_.neg(most), most));
      }
    };
    if (change.is_matrix_product) share(0, 1, adjoint);
    for (const auto& [first, second, coefficient] : change.products) {
      share(first, second, emitter_.mul(adjoint, coefficient));
    }
  }

  // The square of one term s d is s^2 d^2. That of a sum is at least 0, and by Cauchy and Schwarz
  // at most (sum of |s| w) (sum of |s| d^2 / w), for any weights w > 0.
  void pass_on_curvature(const Change& change, Value curvature) {
    if (curvature == Emitter::zero) return;
    if (change.sources.size() == 1 && change.sources[0].slope.never_sums()) {
      const Change::Source& source = change.sources[0];
      add(pending_[source.value].curvature,
          back(source, emitter_.square(source.secant), curvature));
      return;
    }
    const Value most =
        emitter_.mul(emitter_.emit(Opcode::Hull, curvature, Emitter::zero), change.reach);
    for (const Change::Source& source : change.sources) {
      add_over_weight(source, back(source, magnitude_bound(source.secant, emitter_), most));
    }
  }

  const Function& function_;
  const Changes& changes_;
  const Inputs& inputs_;
  Emitter& emitter_;
  MatrixAlgebra algebra_;
  std::map<Value, Sensitivity, std::greater<>> pending_;
  std::map<std::size_t, Sensitivity> of_groups_;
};

}  // namespace

Outputs diagonal_enclosure(const Function& function, const Changes& changes, const Inputs& inputs,
                           Value value, std::int64_t element, Value range, Emitter& emitter) {
  return ReversePass(function, changes, inputs, emitter).run(value, element, range);
}

}  // namespace abound::ir::relax
