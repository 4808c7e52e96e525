// Affine forms (Comba and Stolfi): each value is linear in the variables' offsets and in one symbol
// for each nonlinear element before it. Unlike the widths of interval coefficients, symbols cancel.
#pragma once

#include "ir/relax/inputs.h"
#include "ir/relax/lines.h"
#include "ir/relax/outputs.h"

namespace abound::ir::relax {

class AffineForms {
 public:
  AffineForms(const Function& function, const Inputs& inputs, Emitter& emitter);

  // As in Follower.
  void follow(const Visit& visit);
  Value narrowed(Value v, Value known) { return emitter_.intersect(known, range(*forms_[v])); }
  void forget(Value v) { forms_[v].reset(); }

  bool varies(Value v) const { return forms_[v].has_value(); }
  void write_out(Value v, Outputs& outputs);
  // As LowerOptions::blames describes.
  void write_blame(Value v, Outputs& outputs);

 private:
  struct Dependence {
    std::size_t symbols;  // A group of variables, or past those a set of fresh symbols.
    Matrix matrix;
  };
  // At each point the symbols are some numbers of their domains, the same in every form. Wherever a
  // value is needed, it is the sum of each matrix times its symbols, plus a number of the constant.
  struct Form {
    Value constant = Emitter::zero;
    std::vector<Dependence> dependences;  // By increasing symbols.
  };

  Value range(const Dependence& dependence);
  Value range(const Form& form);
  Form mapped(const Form& form, const LinearMap& map);
  template <class Combine>
  std::vector<Dependence> merged(const Form& a, const Form& b, Combine combine);
  Form form_of(const Line& line);
  Form either_branch(const Visit& visit);
  void refresh(Form& form, std::int64_t size);

  const Function& function_;
  const Inputs& inputs_;
  Emitter& emitter_;
  MatrixAlgebra algebra_;
  std::vector<Value> domains_;  // Of each set of symbols.
  // For each set of fresh symbols, how the value that it arose at depends on the variables.
  std::vector<std::vector<Dependence>> origins_;
  std::vector<std::optional<Form>> forms_;  // Of the values that vary.
};

}  // namespace abound::ir::relax
