// The enclosure rule of each operation: from enclosures of the operands to one of the result.
#pragma once

#include "ir/expand/algebra.h"

namespace abound::ir {

class Rules {
 public:
  // With Reduction::Drop the polynomials hold Taylor coefficients, over the whole region.
  Rules(Emitter& emitter, MonomialTable& monomials, int degree, Reduction reduction);

  static Enclosed constant(Value value) { return {constant_polynomial(value), value}; }
  // For a linear map with no negative entries, or negation.
  template <class Map>
  static Enclosed linear(const Enclosed& a, Map map) {
    return {map_terms(a.polynomial, map), map(a.range)};
  }

  Enclosed variable(std::int64_t first, std::int64_t size, bool at_center);
  // As in Reducer.
  void set_offset(std::uint32_t variable, Value offset) { algebra_.set_offset(variable, offset); }

  // The rule of any elementwise node of `nodes` that has operands, and is no requirement.
  Enclosed elementwise(std::span<const Node> nodes, const Node& node, const Enclosed& a,
                       const Enclosed& b, const Enclosed& c, bool b_varies);

  Enclosed sum(Enclosed a, const Enclosed& b);
  Enclosed difference(Enclosed a, const Enclosed& b);
  Enclosed product(const Enclosed& a, const Enclosed& b);
  Enclosed matrix_product(const Enclosed& a, const Enclosed& b, const ProductShape& shape,
                          bool is_affine);
  Enclosed quotient(const Enclosed& a, const Enclosed& b);
  Enclosed extreme(const Enclosed& a, const Enclosed& b, bool is_max);
  Enclosed atom(Elementary function, const Enclosed& a, Value parameter = Emitter::zero);
  // A function of `a`, from its own enclosure or derivatives.
  Polynomial composed(std::span<const Value> outer, const Enclosed& a) {
    return algebra_.compose(outer, a.polynomial);
  }
  Enclosed integer_power(const Enclosed& a, std::int64_t n);
  Enclosed varying_power(const Enclosed& a, const Enclosed& b);
  Enclosed slope(Elementary function, const Enclosed& a, Value parameter);

  // In conditions.cpp. The range of a condition is a truth.
  Enclosed test(Signs signs, const Enclosed& a);
  Enclosed select(const Enclosed& condition, const Enclosed& then, const Enclosed& otherwise);

  // In polar.cpp.
  Enclosed hypot(const Enclosed& x, const Enclosed& y);
  Enclosed atan2(const Enclosed& y, const Enclosed& x);

  // The trust region: intersects the interval value with the polynomial's range.
  void narrow_range(Enclosed& a);

  // A test that passes if no kink or singularity got in the way so far. The coefficients below the
  // top degree then hold the Taylor coefficients, and stand for those numbers at every x.
  Value regular() const { return regular_; }

 private:
  void note_regularity(Value test);
  Value is_positive(Value a);
  Value magnitudes(Value a) { return image(Elementary::Abs, a); }
  Value image(Elementary function, Value range, Value parameter = Emitter::zero);
  // `smooth` where the test passes. Elsewhere its range has to do, and its slopes are unknown.
  Enclosed where_smooth(Value test, const Enclosed& smooth, Value range);
  Value hypot_range(Value x, Value y);
  Value angle_range(Value y, Value x);
  std::vector<Value> results(Value call, int count);
  std::vector<Value> derivatives(Elementary function, Value range, Value parameter, int degree);

  Emitter& emitter_;
  MonomialTable& monomials_;
  int degree_;
  bool of_derivatives_;
  Algebra algebra_;
  Value regular_ = Emitter::yes;
};

}  // namespace abound::ir
