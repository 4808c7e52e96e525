// The rules for a point's distance from the origin, and for its angle.
#include "ir/expand/rules.h"

namespace abound::ir {

// The distance grows with |x| and |y|, so it is least and greatest at two corners. There it is
// M sqrt(1 + (m/M)^2) for the larger and the smaller of the two, which neither overflows nor
// underflows. That formula is unbounded if M is 0 or infinite; then M <= distance <= M + m decides.
Value Rules::hypot_range(Value x, Value y) {
  x = magnitudes(x);
  y = magnitudes(y);
  auto at_corner = [&](Opcode end) {
    const Value a = emitter_.emit(end, x), b = emitter_.emit(end, y);
    const Value larger = emitter_.emit(Opcode::Max, a, b);
    const Value ratio = emitter_.emit(Opcode::Div, emitter_.emit(Opcode::Min, a, b), larger);
    return emitter_.mul(
        larger, image(Elementary::Sqrt, emitter_.add(Emitter::one, emitter_.square(ratio))));
  };
  const Value least = at_corner(Opcode::Lower);
  const Value coarse =
      emitter_.emit(Opcode::Hull, emitter_.emit(Opcode::Max, x, y), emitter_.add(x, y));
  return emitter_.intersect(emitter_.emit(Opcode::Max, coarse, least),
                            emitter_.emit(Opcode::Hull, least, at_corner(Opcode::Upper)));
}

// s sqrt((x/s)^2 + (y/s)^2) for any number s > 0. One near the distance keeps the squares in range.
Enclosed Rules::hypot(const Enclosed& x, const Enclosed& y) {
  const Value range = hypot_range(x.range, y.range);
  if (algebra_.degree_of(x.polynomial) + algebra_.degree_of(y.polynomial) == 0) {
    return constant(range);
  }
  const Value middle = emitter_.emit(Opcode::Midpoint, range);
  const Value scale = emitter_.choose(is_positive(middle), middle, Emitter::one);
  auto scaled_square = [&](const Enclosed& a) {
    return integer_power(linear(a, [&](Value c) { return emitter_.emit(Opcode::Div, c, scale); }),
                         2);
  };
  const Enclosed root = atom(Elementary::Sqrt, sum(scaled_square(x), scaled_square(y)));
  Polynomial p = map_terms(root.polynomial, [&](Value c) { return emitter_.mul(c, scale); });
  // At the origin the root's infinite slope meets a 0, which leaves nothing of use.
  return where_smooth(is_positive(range), {p, range}, range);
}

// The angles of the quadrants that a box reaches. The negative half of the x axis has the angle pi.
Value Rules::angle_range(Value y, Value x) {
  const Value pi = emitter_.input(Opcode::Pi);
  const Value right_angle = emitter_.mul(pi, emitter_.number(0.5));
  auto between = [&](Value a, Value b) { return emitter_.emit(Opcode::Hull, a, b); };
  const Value upper = between(emitter_.choose(emitter_.neg(x), right_angle, Emitter::zero),
                              emitter_.choose(x, right_angle, pi));
  const Value right = between(emitter_.neg(right_angle),
                              emitter_.choose(emitter_.neg(y), Emitter::zero, right_angle));
  return emitter_.choose(y, upper, emitter_.choose(x, right, between(emitter_.neg(pi), pi)));
}

// Off one axis, the angle is a constant plus the arctangent of a quotient:
//
//   x > 0   atan(y/x)          x < 0 and y >= 0   atan(y/x) + pi      y > 0   atan(-x/y) + pi/2
//                              x < 0 and y < 0    atan(y/x) - pi      y < 0   atan(-x/y) - pi/2
//
// The divisor is the one that is further from 0. A box that fits none of these reaches the origin,
// or crosses the jump.
Enclosed Rules::atan2(const Enclosed& y, const Enclosed& x) {
  auto least_size = [&](Value a) { return emitter_.emit(Opcode::Lower, magnitudes(a)); };
  const Value by_x = emitter_.sub(least_size(x.range), least_size(y.range));
  auto pick = [&](const Enclosed& a, const Enclosed& b) {
    return Enclosed{choose(by_x, a.polynomial, b.polynomial, emitter_),
                    emitter_.choose(by_x, a.range, b.range)};
  };
  const Enclosed divisor = pick(x, y);
  const Enclosed dividend = pick(y, linear(x, [&](Value c) { return emitter_.neg(c); }));
  const Value half_turns = emitter_.choose(
      by_x, emitter_.choose(x.range, Emitter::zero, Emitter::one), emitter_.number(0.5));
  const Value offset = emitter_.mul(emitter_.choose(y.range, half_turns, emitter_.neg(half_turns)),
                                    emitter_.input(Opcode::Pi));
  const Enclosed smooth =
      sum(atom(Elementary::Atan, quotient(dividend, divisor)), constant(offset));

  const Value avoids_jump =
      emitter_.choose(x.range, Emitter::yes,
                      emitter_.choose(y.range, Emitter::yes, is_positive(emitter_.neg(y.range))));
  const Value applies =
      emitter_.choose(avoids_jump, is_positive(magnitudes(divisor.range)), Emitter::no);
  return where_smooth(applies, smooth, angle_range(y.range, x.range));
}

}  // namespace abound::ir
