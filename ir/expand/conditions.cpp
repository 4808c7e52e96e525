// The rules for comparisons and for a choice between two branches.
#include "ir/expand/rules.h"

namespace abound::ir {

// A comparison is a step function of its operand. Where it is in doubt there may be a jump, across
// which derivatives say nothing.
Enclosed Rules::test(Signs signs, const Enclosed& a) {
  // A set with 0 is the complement of one without.
  const bool has_zero = meets(signs, Signs::Zero);
  const Signs strict = has_zero ? ~signs : signs;
  Value size = strict == Signs::Negative ? emitter_.neg(a.range) : a.range;
  if (strict == Signs::NonZero) size = magnitudes(a.range);
  Value truth = emitter_.emit(Opcode::IsPositive, size);
  if (has_zero) truth = emitter_.sub(Emitter::one, truth);

  const Value is_decided = emitter_.neg(emitter_.emit(Opcode::Width, truth));
  note_regularity(is_decided);
  if (!of_derivatives_ || algebra_.degree_of(a.polynomial) == 0) return constant(truth);
  std::vector<Value> outer(degree_ + 1,
                           emitter_.choose(is_decided, Emitter::zero, emitter_.whole()));
  outer[0] = truth;
  return {algebra_.compose(outer, a.polynomial), truth};
}

// At each x the value is that of one polynomial, whose coefficients are then in the hulls. Branches
// that meet with equal slopes differ only by the square of the region's width, so the hull keeps
// that order.
//
// Along a variable that the condition does not use, the derivatives too are those of one branch.
// Along the others the condition's own are added: 0 where it is decided, and otherwise unbounded.
Enclosed Rules::select(const Enclosed& condition, const Enclosed& then, const Enclosed& otherwise) {
  auto blend = [&](Value a, Value b) { return emitter_.blend(condition.range, a, b); };
  Polynomial jump = condition.polynomial;
  set_coefficient(jump, MonomialTable::unit, Emitter::zero);
  return {algebra_.sum(zip_terms(then.polynomial, otherwise.polynomial, blend), jump),
          blend(then.range, otherwise.range)};
}

}  // namespace abound::ir
