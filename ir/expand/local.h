// The ordinary rules, in variables that the caller names: the operands of one operation, say.
// Each is a whole tensor, so a coefficient belongs to one element of it.
#pragma once

#include "ir/expand/rules.h"

namespace abound::ir {

class LocalExpansion {
 public:
  LocalExpansion(Emitter& emitter, int degree, Reduction reduction = Reduction::Horner);

  // One more variable, which is some number of `center` plus its offset.
  Enclosed variable(Value center, Value range);
  Rules& rules() { return rules_; }
  Value offset(std::uint32_t variable) const { return offsets_[variable]; }
  // Of the product of the listed variables' offsets.
  Value coefficient(const Polynomial& p, std::initializer_list<std::uint32_t> variables);
  // Between a polynomial in variable 0 alone, and its coefficients up to the degree.
  Enclosed from_powers(std::span<const Value> coefficients);
  std::vector<Value> by_power(const Polynomial& p) const;

 private:
  Emitter& emitter_;
  int degree_;
  MonomialTable monomials_{true};
  Rules rules_;
  std::vector<Value> offsets_;
};

// Holds slope * z + curvature * z^2 for z in `offset`, which contains 0.
Value parabola_range(Value slope, Value curvature, Value offset, Emitter& emitter);

}  // namespace abound::ir
