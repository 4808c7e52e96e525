#include "ir/expand/local.h"

namespace abound::ir {

LocalExpansion::LocalExpansion(Emitter& emitter, int degree, Reduction reduction)
    : emitter_(emitter), degree_(degree), rules_(emitter, monomials_, degree, reduction) {}

// Premises may leave the center outside the range, and the rules need an offset that contains 0.
Enclosed LocalExpansion::variable(Value center, Value range) {
  const auto index = static_cast<std::uint32_t>(offsets_.size());
  offsets_.push_back(emitter_.emit(Opcode::Hull, emitter_.sub(range, center), Emitter::zero));
  rules_.set_offset(index, offsets_.back());
  Polynomial p = constant_polynomial(center);
  set_coefficient(p, monomials_.id({{index, 1}}), Emitter::one);
  return {p, range};
}

Value LocalExpansion::coefficient(const Polynomial& p,
                                  std::initializer_list<std::uint32_t> variables) {
  Monomial monomial;
  for (std::uint32_t variable : variables) monomial = monomial * Monomial{{variable, 1}};
  return coefficient_of(p, monomials_.id(monomial));
}

Enclosed LocalExpansion::from_powers(std::span<const Value> coefficients) {
  Enclosed result = Rules::constant(coefficients[0]);
  for (std::uint32_t j = 1; j < coefficients.size(); ++j) {
    set_coefficient(result.polynomial, monomials_.id({{0, j}}), coefficients[j]);
  }
  return result;
}

std::vector<Value> LocalExpansion::by_power(const Polynomial& p) const {
  std::vector<Value> coefficients(degree_ + 1, Emitter::zero);
  for (const Term term : p) coefficients[monomials_.degree(term.monomial)] = term.coefficient;
  return coefficients;
}

// The parabola is monotone in its curvature, so the ends of that decide. For each, the completed
// square has z once and so is exact; the plain form takes over where the curvature is about 0.
Value parabola_range(Value slope, Value curvature, Value offset, Emitter& emitter) {
  const Value plain =
      emitter.add(emitter.mul(slope, offset), emitter.mul(curvature, emitter.square(offset)));
  if (slope == Emitter::zero || curvature == Emitter::zero) return plain;
  auto completed = [&](Opcode end) {
    const Value bend = emitter.emit(end, curvature);
    const Value shift = emitter.emit(Opcode::DivStrict, slope, emitter.add(bend, bend));
    const Value exact = emitter.mul(
        bend, emitter.sub(emitter.square(emitter.add(offset, shift)), emitter.square(shift)));
    return emitter.emit(Opcode::IfBounded, shift, exact, plain);
  };
  return emitter.intersect(
      plain, emitter.emit(Opcode::Hull, completed(Opcode::Lower), completed(Opcode::Upper)));
}

}  // namespace abound::ir
