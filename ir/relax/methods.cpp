#include "ir/relax/methods.h"

#include "ir/relax/affine.h"
#include "ir/relax/backward.h"
#include "ir/relax/diagonal.h"

namespace abound::ir::relax {
namespace {

Expansion follow_ranges(const Function& function, const Removables& removables, Follower& follower,
                        Emitter& emitter) {
  MonomialTable monomials(false);
  return expand(
      function,
      {.degree = 0, .reduction = Reduction::Drop, .removables = &removables, .follower = &follower},
      emitter, monomials);
}

// Neither linear method always has the narrower range, so each gets the other's. What the results
// do not need of either is dead code.
class LinearMethods final : public Follower {
 public:
  LinearMethods(const Function& function, const Inputs& inputs, bool narrows_backward,
                Emitter& emitter)
      : forms(function, inputs, emitter),
        substitution(function, inputs, emitter),
        narrows_backward_(narrows_backward) {}

  void follow(const Visit& visit) override {
    forms.follow(visit);
    substitution.follow(visit, narrows_backward_);
  }
  Value narrowed(Value v, Value known) override {
    known = forms.narrowed(v, known);
    return narrows_backward_ ? substitution.narrowed(v, known) : known;
  }
  void forget(Value v) override { forms.forget(v); }

  AffineForms forms;
  BackwardSubstitution substitution;

 private:
  bool narrows_backward_;
};

Relaxed linear(const Function& function, const Removables& removables, const LowerOptions& options,
               Emitter& emitter) {
  emitter.keep_numbers_apart();
  const Inputs inputs(function, emitter);
  LinearMethods methods(function, inputs, options.method == Method::Backward, emitter);
  Relaxed result{follow_ranges(function, removables, methods, emitter)};
  // One last pass costs little beside the forms, and at kinks it gains on the side that matters.
  const bool leans = options.reader == Reader::Solver && methods.substitution.has_kinks();
  std::vector<Outputs> blames;
  for (Value v : function.results) {
    const Value range = result.ranges.ranges[v];
    Outputs outputs{element_count(function.nodes[v].shape), range, range};
    blames.push_back({outputs.size, Emitter::zero, Emitter::zero});
    if (methods.forms.varies(v)) {
      if (leans) {
        methods.substitution.write_one_side(v, !result.outputs.empty(), outputs);
      } else if (options.method == Method::Backward) {
        methods.substitution.write_both_sides(v, outputs);
      } else {
        methods.forms.write_out(v, outputs);
      }
      if (options.blames) methods.forms.write_blame(v, blames.back());
    }
    result.outputs.push_back(std::move(outputs));
  }
  if (options.blames) result.outputs.insert(result.outputs.end(), blames.begin(), blames.end());
  return result;
}

Relaxed diagonal(const Function& function, const Removables& removables, Emitter& emitter) {
  const Inputs inputs(function, emitter);
  Changes changes(function, emitter);
  Relaxed result{follow_ranges(function, removables, changes, emitter)};
  for (Value v : function.results) {
    const std::int64_t size = element_count(function.nodes[v].shape);
    const Value range = result.ranges.ranges[v];
    if (!changes.of(v)) {
      result.outputs.push_back({size, range, range});
      continue;
    }
    check_coefficient_count(size * element_count(function.variables));
    for (std::int64_t e = 0; e < size; ++e) {
      result.outputs.push_back(diagonal_enclosure(function, changes, inputs, v, e, range, emitter));
    }
  }
  return result;
}

}  // namespace

Relaxed enclose(const Function& function, const Removables& removables, const LowerOptions& options,
                Emitter& emitter) {
  return options.method == Method::Diagonal ? diagonal(function, removables, emitter)
                                            : linear(function, removables, options, emitter);
}

}  // namespace abound::ir::relax
