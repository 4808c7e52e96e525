#include "ir/expand/rules.h"

#include <algorithm>

#include "ir/expand/powers.h"

namespace abound::ir {

Rules::Rules(Emitter& emitter, MonomialTable& monomials, int degree, Reduction reduction)
    : emitter_(emitter),
      monomials_(monomials),
      degree_(degree),
      of_derivatives_(reduction == Reduction::Drop),
      algebra_(emitter, monomials, degree, reduction) {}

void Rules::narrow_range(Enclosed& a) {
  if (!of_derivatives_) a.range = emitter_.intersect(a.range, algebra_.range(a.polynomial));
}

void Rules::note_regularity(Value test) {
  regular_ = emitter_.sub(regular_, emitter_.greatest(emitter_.neg(test)));
}

// A test that passes only if all of `a` is above 0.
Value Rules::is_positive(Value a) {
  return emitter_.sub(a, emitter_.number(runtime::smallest_double));
}

Value Rules::image(Elementary function, Value range, Value parameter) {
  return emitter_.call(Opcode::Image, function, {range, parameter, no_value});
}

std::vector<Value> Rules::results(Value call, int count) {
  std::vector<Value> values(count);
  for (int j = 0; j < count; ++j) values[j] = emitter_.result(call, j);
  return values;
}

std::vector<Value> Rules::derivatives(Elementary function, Value range, Value parameter,
                                      int degree) {
  Value call = emitter_.call(Opcode::Derivatives, function, {range, parameter, no_value}, degree);
  return results(call, degree + 1);
}

Enclosed Rules::variable(std::int64_t first, std::int64_t size, bool at_center) {
  Value center = emitter_.input(Opcode::Center, first, size);
  Value range = at_center ? center : emitter_.input(Opcode::Region, first, size);
  Polynomial p = constant_polynomial(center);
  if (degree_ == 0) return {p, range};
  check_term_count(size);
  for (std::int64_t e = 0; e < size; ++e) {
    Value unit_vector = emitter_.along(Opcode::Scatter, Emitter::one, straight_walk(e, 1), size);
    p.push_back({monomials_.id({{static_cast<std::uint32_t>(first + e), 1}}), unit_vector});
  }
  std::ranges::sort(p, {}, &Term::monomial);
  return {p, range};
}

Enclosed Rules::elementwise(std::span<const Node> nodes, const Node& node, const Enclosed& a,
                            const Enclosed& b, const Enclosed& c, bool b_varies) {
  const Value parameter = node.exponent() == no_value ? Emitter::zero : b.range;
  switch (node.op) {
    case Op::Neg:
      return linear(a, [&](Value each) { return emitter_.neg(each); });
    case Op::Add:
      return sum(a, b);
    case Op::Sub:
      return difference(a, b);
    case Op::Mul:
      return product(a, b);
    case Op::Div:
      return quotient(a, b);
    case Op::Min:
    case Op::Max:
      return extreme(a, b, node.op == Op::Max);
    case Op::Hypot:
      return hypot(a, b);
    case Op::Atan2:
      return atan2(a, b);
    case Op::Test:
      return test(node.signs(), a);
    case Op::Not:
      return select(a, constant(Emitter::zero), constant(Emitter::one));
    case Op::And:
      return select(a, b, constant(Emitter::zero));
    case Op::Or:
      return select(a, constant(Emitter::one), b);
    case Op::Select:
      return select(a, b, c);
    case Op::Apply:
      if (node.function() == Elementary::IntegerPower) {
        return integer_power(a, *nodes[node.b].number().to_integer());
      }
      return b_varies ? varying_power(a, b) : atom(node.function(), a, parameter);
    case Op::Slope:
      return slope(node.function(), a, parameter);
    case Op::Constant:
    case Op::Tensor:
    case Op::Pi:
    case Op::Variable:
    case Op::Given:
    case Op::Unknown:
    case Op::Freeze:
    case Op::Gather:
    case Op::Scatter:
    case Op::ScatterMax:
    case Op::Take:
    case Op::Put:
    case Op::MatMul:
    case Op::Require:
      break;
  }
  throw std::logic_error("this operation has no elementwise rule");
}

Enclosed Rules::sum(Enclosed a, const Enclosed& b) {
  return {algebra_.sum(std::move(a.polynomial), b.polynomial), emitter_.add(a.range, b.range)};
}

Enclosed Rules::difference(Enclosed a, const Enclosed& b) {
  return {algebra_.difference(std::move(a.polynomial), b.polynomial),
          emitter_.sub(a.range, b.range)};
}

Enclosed Rules::product(const Enclosed& a, const Enclosed& b) {
  return {algebra_.product(a, b), emitter_.mul(a.range, b.range)};
}

Enclosed Rules::matrix_product(const Enclosed& a, const Enclosed& b, const ProductShape& shape,
                               bool is_affine) {
  Polynomial p = algebra_.bilinear(a, b, [&](Value x, Value y, Value c) {
    return emitter_.add(c, emitter_.matmul(x, y, shape));
  });
  // An affine polynomial gives its exact range, which saves a product of wide matrices.
  if (is_affine && !of_derivatives_) return {p, algebra_.range(p)};
  return {p, emitter_.matmul(a.range, b.range, shape)};
}

Enclosed Rules::quotient(const Enclosed& a, const Enclosed& b) {
  Polynomial p = algebra_.quotient(a.polynomial, b);
  note_regularity(emitter_.emit(Opcode::IfBounded, coefficient_of(p), Emitter::yes, Emitter::no));
  return {p, emitter_.emit(Opcode::Div, a.range, b.range)};
}

// max(a, b) = b + relu(a - b), and min(a, b) = b - relu(b - a). Where a wins all over the region,
// its own polynomial is narrower than that. A tie is no win: it may be a kink.
Enclosed Rules::extreme(const Enclosed& a, const Enclosed& b, bool is_max) {
  Enclosed lead = is_max ? difference(a, b) : difference(b, a);
  narrow_range(lead);
  Enclosed ramp = atom(Elementary::Relu, lead);
  Polynomial p = (is_max ? sum(b, ramp) : difference(b, ramp)).polynomial;
  return {choose(is_positive(lead.range), a.polynomial, p, emitter_),
          emitter_.emit(is_max ? Opcode::Max : Opcode::Min, a.range, b.range)};
}

Enclosed Rules::atom(Elementary function, const Enclosed& a, Value parameter) {
  if (algebra_.degree_of(a.polynomial) == 0) return constant(image(function, a.range, parameter));
  if (of_derivatives_) {
    std::vector<Value> outer = derivatives(function, a.range, parameter, degree_);
    return {algebra_.compose(outer, a.polynomial), outer[0]};
  }
  Value center = coefficient_of(a.polynomial);
  Value call = emitter_.call(Opcode::Enclose, function, {center, a.range, parameter}, degree_);
  note_regularity(emitter_.result(call, degree_ + 2));
  return {algebra_.compose(results(call, degree_ + 1), a.polynomial),
          emitter_.result(call, degree_ + 1)};
}

Enclosed Rules::integer_power(const Enclosed& a, std::int64_t n) {
  if (n == 2) return {algebra_.square(a.polynomial), emitter_.square(a.range)};
  if (algebra_.degree_of(a.polynomial) == 0 || !has_closed_form(n, degree_)) {
    return atom(Elementary::IntegerPower, a, emitter_.number(static_cast<double>(n)));
  }
  Value center = coefficient_of(a.polynomial);
  std::vector<Value> outer = of_derivatives_
                                 ? power_derivatives(n, a.range, degree_, emitter_)
                                 : power_enclosure(n, center, a.range, degree_, emitter_);
  return {algebra_.compose(outer, a.polynomial), power_range(a.range, n, emitter_)};
}

// a^b = exp(b * log(a)) where a > 0.
Enclosed Rules::varying_power(const Enclosed& a, const Enclosed& b) {
  Value range = image(Elementary::RealPower, a.range, b.range);
  if (degree_ == 0) return constant(range);
  Enclosed exponent = product(b, atom(Elementary::Log, a));
  narrow_range(exponent);
  return where_smooth(is_positive(a.range), atom(Elementary::Exp, exponent), range);
}

Enclosed Rules::where_smooth(Value test, const Enclosed& smooth, Value range) {
  note_regularity(emitter_.choose(test, Emitter::yes, Emitter::no));
  Polynomial otherwise = of_derivatives_
                             ? map_terms(smooth.polynomial, [&](Value) { return emitter_.whole(); })
                             : constant_polynomial(range);
  return {choose(test, smooth.polynomial, otherwise, emitter_),
          emitter_.choose(test, emitter_.intersect(range, smooth.range), range)};
}

// The derivative's own Taylor coefficients follow from the function's, and Lagrange's remainder
// bounds the rest.
Enclosed Rules::slope(Elementary function, const Enclosed& a, Value parameter) {
  note_regularity(Emitter::no);
  if (algebra_.degree_of(a.polynomial) == 0) {
    return constant(derivatives(function, a.range, parameter, 1)[1]);
  }
  Value center = coefficient_of(a.polynomial);
  Value reach = center == a.range ? center : emitter_.emit(Opcode::Hull, center, a.range);
  std::vector<Value> near = derivatives(function, center, parameter, degree_ + 1);
  std::vector<Value> far = derivatives(function, reach, parameter, degree_ + 1);
  std::vector<Value> outer;
  for (int j = 1; j <= degree_ + 1; ++j) {
    outer.push_back(emitter_.mul(emitter_.number(j), j <= degree_ ? near[j] : far[j]));
  }
  return {algebra_.compose(outer, a.polynomial), far[1]};
}

}  // namespace abound::ir
