#include "ir/rewrite.h"

#include <algorithm>

namespace abound::ir {
namespace {

using runtime::Sign;

// Larger constants are left to interval arithmetic, which keeps folding linear in the program.
constexpr std::size_t max_folded_bits = 3000;

std::optional<Rational> fold_function(Elementary function, const Rational& a, const Rational& p) {
  switch (function) {
    case Elementary::IntegerPower:
    case Elementary::RealPower:
      if (a.bits() > max_folded_bits) return std::nullopt;
      return a.power(p);
    case Elementary::Sqrt:
      return a.power(Rational(1) / 2);
    case Elementary::Abs:
      return std::max(a, -a);
    case Elementary::Relu:
      return std::max(a, Rational(0));
    default:
      return std::nullopt;
  }
}

std::optional<Rational> fold(const Node& node, const Rational& a, const Rational& b) {
  switch (node.op) {
    case Op::Neg:
      return -a;
    case Op::Add:
      return a + b;
    case Op::Sub:
      return a - b;
    case Op::Mul:
      return a * b;
    case Op::Div:
      return b.sign() == 0 ? std::nullopt : std::optional(a / b);
    case Op::Min:
      return std::min(a, b);
    case Op::Max:
      return std::max(a, b);
    case Op::Apply:
      return fold_function(node.function(), a, b);
    default:
      return std::nullopt;
  }
}

class Rewriter {
 public:
  explicit Rewriter(Builder& builder) : builder_(builder) {}

  Value rewrite(const Node& node) {
    if (node.a == no_value) return no_value;
    if (Value folded = constants(node); folded != no_value) return folded;
    switch (node.op) {
      case Op::Neg:
        return op(node.a) == Op::Neg ? left(node.a) : no_value;
      case Op::Add:
        return either_order(&Rewriter::sum, node);
      case Op::Sub:
        return difference(node.a, node.b);
      case Op::Mul:
        return either_order(&Rewriter::product, node);
      case Op::Div:
        return quotient(node.a, node.b);
      case Op::Min:
        return node.a == node.b ? node.a : no_value;
      case Op::Max:
        return either_order(&Rewriter::maximum, node);
      case Op::Apply:
        return application(node.function(), node.a, node.b);
      case Op::Gather:
        return gather(node);
      case Op::Scatter:
        return node.shape.empty() ? total(node.a) : no_value;
      default:
        return no_value;
    }
  }

 private:
  Op op(Value v) const { return builder_.node(v).op; }
  Value left(Value v) const { return builder_.node(v).a; }
  Value right(Value v) const { return builder_.node(v).b; }
  bool is(Value v, const Rational& number) const {
    return op(v) == Op::Constant && builder_.node(v).number() == number;
  }
  bool is_call(Value v, Elementary function) const {
    return op(v) == Op::Apply && builder_.node(v).function() == function;
  }
  // The u of v = 1 + u, or no_value.
  Value one_plus(Value v) const {
    if (op(v) != Op::Add) return no_value;
    if (is(left(v), one)) return right(v);
    return is(right(v), one) ? left(v) : no_value;
  }
  Value call(Elementary function, Value a, Value parameter = no_value) {
    return builder_.elementwise(Op::Apply, a, parameter, function);
  }
  Value raise(Value base, const Rational& exponent) {
    return call(Elementary::IntegerPower, base, builder_.constant(exponent));
  }

  Value either_order(Value (Rewriter::*rule)(Value, Value), const Node& node) {
    Value result = (this->*rule)(node.a, node.b);
    return result != no_value ? result : (this->*rule)(node.b, node.a);
  }

  Value constants(const Node& node) {
    auto a = builder_.exact(node.a);
    auto b = node.b == no_value ? a : builder_.exact(node.b);
    if (!a || !b) return no_value;
    auto result = fold(node, *a, *b);
    if (!result || (result->bits() > max_folded_bits && node.op != Op::Neg)) return no_value;
    return builder_.constant(*result);
  }

  Value sum(Value a, Value b) {
    if (is(b, zero)) return a;
    return op(b) == Op::Neg ? builder_.sub(a, left(b)) : no_value;
  }

  Value difference(Value a, Value b) {
    if (a == b) return builder_.constant(zero);
    if (is(b, zero)) return a;
    if (is(a, zero)) return builder_.neg(b);
    if (op(a) == Op::Add && right(a) == b) return left(a);
    if (op(a) == Op::Add && left(a) == b) return right(a);
    if (is_call(a, Elementary::Exp) && is(b, one)) return call(Elementary::Expm1, left(a));
    return no_value;
  }

  Value product(Value a, Value b) {
    if (is(b, zero)) return b;
    if (is(b, one)) return a;
    if (is(b, minus_one)) return builder_.neg(a);
    if (!builder_.varies(b) && a != b) return no_value;
    // A power knows that its factors are one number, and a product does not.
    if (a == b) return raise(a, 2);
    if (op(a) == Op::Mul && right(a) == b && !is_call(b, Elementary::IntegerPower)) {
      return builder_.mul(left(a), raise(b, 2));
    }
    if (is_call(a, Elementary::IntegerPower) && left(a) == b) {
      Rational exponent = builder_.node(right(a)).number();
      if (exponent.sign() > 0 && exponent.bits() < 32) return raise(b, exponent + one);
    }
    if (is_call(a, Elementary::Sigmoid) && left(a) == b) return call(Elementary::Swish, b);
    return no_value;
  }

  Value quotient(Value a, Value b) {
    if (is(b, one) || is(a, zero)) return a;
    if (op(b) == Op::Constant && !is(b, zero)) {
      Rational reciprocal = one / builder_.node(b).number();
      auto bounds = reciprocal.enclose<double>();
      if (bounds.lo() == bounds.hi) return builder_.mul(a, builder_.constant(reciprocal));
    }
    // The reciprocal of an atom is an atom too, with a sharp enclosure. Dividing by a square is
    // nearly as narrow, and cheaper.
    if (!builder_.varies(a) && builder_.varies(b)) {
      if (is_call(b, Elementary::Exp)) {
        return builder_.mul(a, call(Elementary::Exp, builder_.neg(left(b))));
      }
      if (is_call(b, Elementary::IntegerPower) && *builder_.exact(right(b)) > 2) {
        return builder_.mul(a, raise(left(b), -*builder_.exact(right(b))));
      }
    }
    if (Value u = one_plus(b); u != no_value && is_call(u, Elementary::Exp)) {
      if (a == u) return call(Elementary::Sigmoid, left(u));
      return builder_.mul(a, call(Elementary::Sigmoid, builder_.neg(left(u))));
    }
    return no_value;
  }

  Value maximum(Value a, Value b) {
    if (a == b) return a;
    return is(b, zero) ? call(Elementary::Relu, a) : no_value;
  }

  Value application(Elementary function, Value a, Value p) {
    switch (function) {
      case Elementary::Log:
        if (is_call(a, Elementary::Exp)) return left(a);
        return one_plus(a) != no_value ? call(Elementary::Log1p, one_plus(a)) : no_value;
      case Elementary::Log1p:
        return is_call(a, Elementary::Exp) ? call(Elementary::Softplus, left(a)) : no_value;
      case Elementary::IntegerPower:
        return is(p, minus_one) ? builder_.elementwise(Op::Div, builder_.constant(one), a)
                                : no_value;
      case Elementary::RealPower:
        if (is(p, half)) return call(Elementary::Sqrt, a);
        if (is_call(a, Elementary::Exp) && is(left(a), one)) return call(Elementary::Exp, p);
        return no_value;
      default:
        return no_value;
    }
  }

  // The sum of a short literal.
  Value total(Value tensor) {
    constexpr std::size_t longest = 64;
    if (op(tensor) != Op::Tensor) return no_value;
    std::shared_ptr<const Data> data = builder_.node(tensor).data();
    if (data->exact.empty() || data->exact.size() > longest) return no_value;
    Value result = builder_.constant(zero);
    for (const Rational& each : data->exact) result = builder_.add(result, builder_.constant(each));
    return result;
  }

  Value gather(const Node& node) {
    const Node source = builder_.node(node.a);
    const Walk& walk = node.walk();
    if (is_contiguous(walk)) {
      if (node.shape == source.shape) return node.a;
      if (source.op == Op::Variable || source.op == Op::Given) {
        return builder_.insert(
            {.op = source.op, .shape = node.shape, .attribute = source.first() + walk.offset});
      }
    }
    if (!node.shape.empty()) return no_value;
    if (source.op == Op::Gather) {
      return builder_.gather(source.a, straight_walk(position(source.walk(), walk.offset), 1), {});
    }
    if (source.op != Op::Tensor) return no_value;
    const Data& data = *source.data();
    if (!data.exact.empty()) return builder_.constant(data.exact[walk.offset]);
    if (data.lo[walk.offset] != data.upper()[walk.offset]) return no_value;
    return builder_.constant(Rational::from_double(data.lo[walk.offset]));
  }

  static inline const Rational zero = 0;
  static inline const Rational one = 1;
  static inline const Rational minus_one = -1;
  static inline const Rational half = Rational(1) / 2;

  Builder& builder_;
};

}  // namespace

Value rewrite(Builder& builder, const Node& node) {
  Value result = Rewriter(builder).rewrite(node);
  if (result == no_value || builder.node(result).shape == node.shape) return result;
  return builder.fill(result, node.shape);
}

bool always_holds(const Builder& builder, const Node& requirement) {
  Sign sign = builder.sign(requirement.a);
  auto exponent = requirement.b == no_value ? std::nullopt : builder.exact(requirement.b);
  bool positive_exponent = exponent && exponent->sign() > 0;
  switch (requirement.function()) {
    case Elementary::Log:
      return sign == Sign::Positive;
    case Elementary::Log1p:
    case Elementary::Sqrt:
      return sign != Sign::Unknown;
    case Elementary::RealPower:
      return sign == Sign::Positive || (sign == Sign::NonNegative && positive_exponent);
    case Elementary::IntegerPower: {
      auto base = builder.exact(requirement.a);
      return positive_exponent || sign == Sign::Positive || (base && base->sign() != 0);
    }
    default:
      return runtime::facts(requirement.function()).domain.empty();
  }
}

}  // namespace abound::ir
