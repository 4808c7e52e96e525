#include "ir/simplifier.h"

#include <algorithm>

#include "runtime/cancellation.h"

namespace abound::ir {
namespace {

// Larger constants are left to interval arithmetic, which keeps folding linear in the program.
constexpr std::size_t max_folded_bits = 3000;

std::optional<Rational> fold_function(Elementary function, const Rational& a, const Rational& p) {
  if (runtime::facts(function).has_exponent && a.bits() <= max_folded_bits) return a.power(p);
  if (function == Elementary::Sqrt) return a.power(Rational(1) / 2);
  if (function == Elementary::Abs) return std::max(a, -a);
  if (function == Elementary::Relu) return std::max(a, Rational(0));
  if (function == Elementary::Floor) return a.floor();
  if (function == Elementary::Ceil) return -(-a).floor();
  if (function == Elementary::Signum) return a.sign();
  return std::nullopt;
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
    case Op::Hypot:
    case Op::Atan2:
    case Op::Test:
    case Op::Not:
    case Op::And:
    case Op::Or:
    case Op::Select:
    case Op::Take:
    case Op::Put:
    case Op::Constant:
    case Op::Tensor:
    case Op::Pi:
    case Op::Variable:
    case Op::Given:
    case Op::Unknown:
    case Op::Slope:
    case Op::Freeze:
    case Op::Gather:
    case Op::Scatter:
    case Op::ScatterMax:
    case Op::MatMul:
    case Op::Require:
      break;
  }
  return std::nullopt;
}

// Each rule returns a simpler value, or no_value.
class Rewriter {
 public:
  explicit Rewriter(Simplifier& graph) : graph_(graph) {}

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
      case Op::Test:
        return graph_.is_condition(node.a) && node.signs() == Signs::Positive ? node.a : no_value;
      case Op::Not:
        return negation(node.a);
      case Op::And:
      case Op::Or:
        return junction(node.a, node.b, node.op == Op::Or);
      case Op::Select:
        return selection(node.a, node.b, node.c);
      case Op::Apply:
        return application(node.function(), node.a, node.b);
      case Op::Gather:
        return gather(node);
      case Op::Scatter:
        return node.shape.empty() ? total(node.a) : no_value;
      case Op::Constant:
      case Op::Tensor:
      case Op::Pi:
      case Op::Variable:
      case Op::Given:
      case Op::Unknown:
      case Op::Hypot:
      case Op::Atan2:
      case Op::Slope:
      case Op::Freeze:
      case Op::ScatterMax:
      case Op::Take:
      case Op::Put:
      case Op::MatMul:
      case Op::Require:
        break;
    }
    return no_value;
  }

 private:
  Op op(Value v) const { return graph_.node(v).op; }
  Value left(Value v) const { return graph_.node(v).a; }
  Value right(Value v) const { return graph_.node(v).b; }
  bool is(Value v, const Rational& number) const {
    return op(v) == Op::Constant && graph_.node(v).number() == number;
  }
  bool is_call(Value v, Elementary function) const {
    return op(v) == Op::Apply && graph_.node(v).function() == function;
  }
  // The u of v = 1 + u, or no_value.
  Value one_plus(Value v) const {
    if (op(v) != Op::Add) return no_value;
    if (is(left(v), one)) return right(v);
    return is(right(v), one) ? left(v) : no_value;
  }
  Value call(Elementary function, Value a, Value parameter = no_value) {
    return graph_.elementwise(Op::Apply, a, parameter, function);
  }
  Value raise(Value base, const Rational& exponent) {
    return call(Elementary::IntegerPower, base, graph_.constant(exponent));
  }

  Value either_order(Value (Rewriter::*rule)(Value, Value), const Node& node) {
    Value result = (this->*rule)(node.a, node.b);
    return result != no_value ? result : (this->*rule)(node.b, node.a);
  }

  Value constants(const Node& node) {
    auto a = graph_.exact(node.a);
    auto b = node.b == no_value ? a : graph_.exact(node.b);
    if (!a || !b) return no_value;
    auto result = fold(node, *a, *b);
    if (!result || (result->bits() > max_folded_bits && node.op != Op::Neg)) return no_value;
    return graph_.constant(*result);
  }

  Value sum(Value a, Value b) {
    if (is(b, zero)) return a;
    return op(b) == Op::Neg ? graph_.sub(a, left(b)) : no_value;
  }

  Value difference(Value a, Value b) {
    if (a == b) return graph_.constant(zero);
    if (is(b, zero)) return a;
    if (is(a, zero)) return graph_.neg(b);
    if (op(a) == Op::Add && right(a) == b) return left(a);
    if (op(a) == Op::Add && left(a) == b) return right(a);
    if (is_call(a, Elementary::Exp) && is(b, one)) return call(Elementary::Expm1, left(a));
    return no_value;
  }

  Value product(Value a, Value b) {
    if (is(b, zero)) return b;
    if (is(b, one)) return a;
    if (is(b, minus_one)) return graph_.neg(a);
    if (!graph_.varies(b) && a != b) return no_value;
    // A power knows that its factors are one number, and a product does not.
    if (a == b) return raise(a, 2);
    if (op(a) == Op::Mul && right(a) == b && !is_call(b, Elementary::IntegerPower)) {
      return graph_.mul(left(a), raise(b, 2));
    }
    if (is_call(a, Elementary::IntegerPower) && left(a) == b) {
      Rational exponent = graph_.node(right(a)).number();
      if (exponent.sign() > 0 && exponent.bits() < 32) return raise(b, exponent + one);
    }
    if (is_call(a, Elementary::Sigmoid) && left(a) == b) return call(Elementary::Swish, b);
    return no_value;
  }

  Value quotient(Value a, Value b) {
    if (is(b, one) || is(a, zero)) return a;
    if (op(b) == Op::Constant && !is(b, zero)) {
      Rational reciprocal = one / graph_.node(b).number();
      auto bounds = reciprocal.to_interval<double>();
      if (bounds.lo() == bounds.hi) return graph_.mul(a, graph_.constant(reciprocal));
    }
    // The reciprocal of an atom is an atom too, with a sharp enclosure. Dividing by a square is
    // nearly as narrow, and cheaper.
    if (!graph_.varies(a) && graph_.varies(b)) {
      if (is_call(b, Elementary::Exp)) {
        return graph_.mul(a, call(Elementary::Exp, graph_.neg(left(b))));
      }
      if (is_call(b, Elementary::IntegerPower) && *graph_.exact(right(b)) > 2) {
        return graph_.mul(a, raise(left(b), -*graph_.exact(right(b))));
      }
    }
    if (Value u = one_plus(b); u != no_value && is_call(u, Elementary::Exp)) {
      if (a == u) return call(Elementary::Sigmoid, left(u));
      return graph_.mul(a, call(Elementary::Sigmoid, graph_.neg(left(u))));
    }
    return no_value;
  }

  Value maximum(Value a, Value b) {
    if (a == b) return a;
    return is(b, zero) ? call(Elementary::Relu, a) : no_value;
  }

  Value negation(Value condition) {
    if (op(condition) == Op::Not) return left(condition);
    if (op(condition) != Op::Test) return no_value;
    return graph_.test(~graph_.node(condition).signs(), left(condition));
  }

  // `decisive` is the truth of one side that settles the whole.
  Value junction(Value a, Value b, bool decisive) const {
    if (const auto truth = graph_.truth(a)) return *truth == decisive ? a : b;
    if (const auto truth = graph_.truth(b)) return *truth == decisive ? b : a;
    return a == b ? a : no_value;
  }

  Value selection(Value condition, Value then, Value otherwise) const {
    if (const auto truth = graph_.truth(condition)) return *truth ? then : otherwise;
    return then == otherwise ? then : no_value;
  }

  Value application(Elementary function, Value a, Value p) {
    if (function == Elementary::Log) {
      if (is_call(a, Elementary::Exp)) return left(a);
      if (one_plus(a) != no_value) return call(Elementary::Log1p, one_plus(a));
    }
    if (function == Elementary::Exp && op(a) == Op::Mul) {
      for (const auto& [factor, other] : {std::pair(left(a), right(a)), {right(a), left(a)}}) {
        if (op(factor) == Op::Constant && is_call(other, Elementary::Log))
          return call(Elementary::RealPower, left(other), factor);
      }
    }
    if (function == Elementary::Log1p && is_call(a, Elementary::Exp)) {
      return call(Elementary::Softplus, left(a));
    }
    if (function == Elementary::IntegerPower && is(p, minus_one)) {
      return graph_.elementwise(Op::Div, graph_.constant(one), a);
    }
    if (function == Elementary::RealPower) {
      if (is(p, half)) return call(Elementary::Sqrt, a);
      if (is_call(a, Elementary::Exp) && is(left(a), one)) return call(Elementary::Exp, p);
    }
    return no_value;
  }

  // The sum of a short literal.
  Value total(Value tensor) {
    constexpr std::size_t longest = 64;
    if (op(tensor) != Op::Tensor) return no_value;
    std::shared_ptr<const Data> data = graph_.node(tensor).data();
    if (data->exact.empty() || data->exact.size() > longest) return no_value;
    Value result = graph_.constant(zero);
    for (const Rational& each : data->exact) result = graph_.add(result, graph_.constant(each));
    return result;
  }

  // Follows an element back through a chain of gathers, which may be too long for a recursion.
  Value element_behind(Value tensor, std::int64_t index) {
    for (; op(tensor) == Op::Gather && !graph_.node(tensor).shape.empty(); tensor = left(tensor)) {
      runtime::poll(20);
      index = position(graph_.node(tensor).walk(), index);
    }
    return graph_.gather(tensor, straight_walk(index, 1), {});
  }

  Value gather(const Node& node) {
    const Node source = graph_.node(node.a);
    const Walk& walk = node.walk();
    if (is_contiguous(walk)) {
      if (node.shape == source.shape) return node.a;
      if (source.op == Op::Variable || source.op == Op::Given) {
        return graph_.insert(
            {.op = source.op, .shape = node.shape, .attribute = source.first() + walk.offset});
      }
    }
    if (!node.shape.empty()) return no_value;
    if (source.op == Op::Gather) return element_behind(node.a, walk.offset);
    if (source.op != Op::Tensor) return no_value;
    const Data& data = *source.data();
    if (!data.exact.empty()) return graph_.constant(data.exact[walk.offset]);
    if (data.lo[walk.offset] != data.upper()[walk.offset]) return no_value;
    return graph_.constant(Rational::from_double(data.lo[walk.offset]));
  }

  static inline const Rational zero = 0;
  static inline const Rational one = 1;
  static inline const Rational minus_one = -1;
  static inline const Rational half = Rational(1) / 2;

  Simplifier& graph_;
};

}  // namespace

Value Simplifier::insert(Node fresh) {
  runtime::poll(200);
  check_size(fresh.shape);
  if (fresh.op == Op::Require) {
    const std::optional<bool> applies = fresh.guard() == no_value ? true : truth(fresh.guard());
    if (applies == false || always_holds(fresh)) return no_value;
    if (applies && fresh.shape.empty()) fresh.c = no_value;
    return intern(std::move(fresh));
  }
  Value simpler = Rewriter(*this).rewrite(fresh);
  if (simpler == no_value) return intern(std::move(fresh));
  if (fresh.op == Op::Apply && fresh.function() == Elementary::Exp && !fresh.shape.empty()) {
    replaced_arguments_.emplace(simpler, fresh.a);
  }
  return node(simpler).shape == fresh.shape ? simpler : fill(simpler, fresh.shape);
}

Value Simplifier::insert(Node fresh, std::span<const Value> copies) {
  fresh.rename_operands(copies);
  Location outer = std::exchange(location, fresh.location);
  Value value = insert(std::move(fresh));
  location = outer;
  return value;
}

Value Simplifier::elementwise(Op op, Value a, Value b, Attribute attribute) {
  Value larger = b != no_value && node(a).shape.empty() ? b : a;
  return insert(
      {.op = op, .a = a, .b = b, .shape = shape(larger), .attribute = std::move(attribute)});
}

Value Simplifier::select(Value condition, Value then, Value otherwise) {
  Node node{.op = Op::Select, .a = condition, .b = then, .c = otherwise};
  for (Value operand : node.operands()) {
    if (node.shape.empty()) node.shape = shape(operand);
  }
  return insert(std::move(node));
}

Value Simplifier::along(Op op, Value a, const Walk& walk, Shape shape) {
  return insert(
      {.op = op, .a = a, .shape = std::move(shape), .attribute = std::make_shared<Walk>(walk)});
}

Value Simplifier::fill(Value scalar, Shape shape) {
  Walk walk = straight_walk(0, element_count(shape), 0);
  return gather(scalar, walk, std::move(shape));
}

Value Simplifier::replaced_argument(Value power) const {
  const auto found = replaced_arguments_.find(power);
  return found == replaced_arguments_.end() ? no_value : found->second;
}

Signs Simplifier::known_signs(Value value) const {
  if (value == no_value) return Signs::Any;
  if (node(value).op == Op::Constant) return signs_of(node(value).number().sign());
  return signs_of(sign(value));
}

bool Simplifier::always_holds(const Node& requirement) const {
  return is_in_domain(requirement.function(), known_signs(requirement.a),
                      known_signs(requirement.exponent()));
}

}  // namespace abound::ir
