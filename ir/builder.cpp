#include "ir/builder.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "ir/limits.h"
#include "ir/rewrite.h"
#include "runtime/cancellation.h"

namespace abound::ir {
namespace {

using runtime::Sign;

// A constant power past 2 to this, or below its reciprocal, is surely a slip.
constexpr double max_binary_exponent = 1 << 20;

std::uint64_t hash_of(const Node& node) {
  std::uint64_t hash = mix(mix(mix(0, static_cast<std::uint64_t>(node.op)), node.a), node.b);
  for (std::int64_t extent : node.shape) hash = mix(hash, extent);
  switch (node.op) {
    case Op::Constant:
      return mix(hash, node.number().hash());
    case Op::Tensor:
      return mix(hash, reinterpret_cast<std::uintptr_t>(node.data().get()));
    case Op::Variable:
    case Op::Given:
      return mix(hash, node.first());
    case Op::Gather:
    case Op::Scatter:
      return mix(mix(hash, node.walk().offset), node.walk().stride[0]);
    default:
      return hash;
  }
}

bool same_value(const Node& x, const Node& y) {
  if (x.op != y.op || x.a != y.a || x.b != y.b || x.shape != y.shape) return false;
  bool has_walk = std::holds_alternative<std::shared_ptr<const Walk>>(x.attribute);
  return has_walk ? x.walk() == y.walk() : x.attribute == y.attribute;
}

Node along(Op op, Value a, const Walk& walk, Shape shape) {
  return {.op = op, .a = a, .shape = std::move(shape), .attribute = std::make_shared<Walk>(walk)};
}

void check_size(const Shape& shape, Location location) {
  if (shape.size() > limits::rank) {
    throw Error("a tensor may have at most " + std::to_string(limits::rank) + " axes", location);
  }
  if (element_count(shape) > limits::elements) {
    throw Error("a tensor of shape " + to_string(shape) + " is past the limit of " +
                    std::to_string(limits::elements) + " elements",
                location);
  }
}

// Finds the parameter that a Variable or Given node is a slice of.
class Arguments {
 public:
  Arguments(const std::vector<Parameter>& parameters, std::span<const Value> values)
      : values_(values) {
    for (const Parameter& parameter : parameters) {
      starts_.push_back(starts_.back() + element_count(parameter.shape));
    }
  }

  Value slice(Builder& builder, const Node& node) const {
    auto start = std::ranges::upper_bound(starts_, node.first()) - 1;
    Walk walk = straight_walk(node.first() - *start, element_count(node.shape));
    return builder.gather(values_[start - starts_.begin()], walk, node.shape);
  }

 private:
  std::span<const Value> values_;
  std::vector<std::int64_t> starts_ = {0};
};

}  // namespace

Value Builder::variable(std::string name, Shape shape) {
  Value value = insert({.op = Op::Variable, .shape = shape, .attribute = variable_elements_});
  variable_elements_ += element_count(shape);
  check_size({variable_elements_}, location);
  function_.variables.push_back({std::move(name), std::move(shape)});
  return value;
}

Value Builder::given(std::string name, Shape shape) {
  Value value = insert({.op = Op::Given, .shape = shape, .attribute = given_elements_});
  given_elements_ += element_count(shape);
  check_size({given_elements_}, location);
  function_.given.push_back({std::move(name), std::move(shape)});
  return value;
}

void Builder::declare_like(const Function& function) {
  for (const auto& [name, shape] : function.variables) variable(name, shape);
  for (const auto& [name, shape] : function.given) given(name, shape);
}

Value Builder::constant(const Rational& number) {
  return insert({.op = Op::Constant, .attribute = number});
}
Value Builder::tensor(std::shared_ptr<const Data> data, Shape shape) {
  if (shape.empty()) return reshape(tensor(std::move(data), {1}), {});
  return insert({.op = Op::Tensor, .shape = std::move(shape), .attribute = std::move(data)});
}
Value Builder::pi() { return insert({.op = Op::Pi}); }
Value Builder::unknown(Value lo, Value hi) { return elementwise(Op::Unknown, lo, hi); }

Value Builder::neg(Value a) { return elementwise(Op::Neg, a); }
Value Builder::add(Value a, Value b) { return elementwise(Op::Add, a, b); }
Value Builder::sub(Value a, Value b) { return elementwise(Op::Sub, a, b); }
Value Builder::mul(Value a, Value b) { return elementwise(Op::Mul, a, b); }
Value Builder::min(Value a, Value b) { return elementwise(Op::Min, a, b); }
Value Builder::max(Value a, Value b) { return elementwise(Op::Max, a, b); }
Value Builder::freeze(Value a) { return elementwise(Op::Freeze, a); }

Value Builder::div(Value a, Value b) {
  // An integer power is 0 only where its base is, and the base's range cannot underflow.
  bool is_power = node(b).op == Op::Apply && node(b).function() == Elementary::IntegerPower;
  Value nonzero = is_power ? node(b).a : b;
  elementwise(Op::Require, nonzero, constant(-1), Elementary::IntegerPower);
  return elementwise(Op::Div, a, b);
}

Value Builder::power(Value base, Value exponent) {
  if (Value split = power_by_tensor(base, exponent); split != no_value) return split;
  auto p = exact(exponent);
  if (auto b = exact(base); b && p && b->sign() != 0) {
    double size = magnitude(b->enclose<double>());
    double bits = size < runtime::infinity ? std::log2(size) : static_cast<double>(b->bits());
    if (std::abs(bits * magnitude(p->enclose<double>())) > max_binary_exponent) {
      throw Error("this power is past the limit of 2^1048576 on the size of a constant", location);
    }
  }
  if (!p || !p->is_integer()) return partial(Elementary::RealPower, base, exponent);
  if (p->sign() == 0) return fill(constant(1), shape(base));
  if (*p == 1) return base;
  if (std::max(*p, -*p) > limits::integer_exponent) {
    throw Error("an integer exponent may be at most 2^53 in size", location);
  }
  return partial(Elementary::IntegerPower, base, exponent);
}

// An integer exponent allows a negative base, so a tensor of constant exponents gets one power for
// each distinct integer in it, and one for all its other elements. Each sees the base 1 in the
// places of the others, and is masked there.
Value Builder::power_by_tensor(Value base, Value exponents) {
  std::vector<Node> gathers;
  Node source = node(exponents);
  for (; source.op == Op::Gather; source = node(source.a)) gathers.insert(gathers.begin(), source);
  if (source.op != Op::Tensor || sign(base) == Sign::Positive) return no_value;

  // Not an integer, so it can stand for all that are not.
  constexpr double other = 0.5;
  const Data& data = *source.data();
  std::vector<double> kinds = data.lo;
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] != data.upper()[i] || kinds[i] != std::floor(kinds[i])) kinds[i] = other;
  }
  std::set<double> distinct(kinds.begin(), kinds.end());
  if (distinct == std::set{other}) return no_value;
  if (std::ssize(distinct) > limits::distinct_exponents ||
      std::ssize(distinct) * std::ssize(kinds) > limits::elements) {
    throw Error("this tensor has too many distinct integer exponents", location);
  }

  Value sum = constant(0);
  for (double kind : distinct) {
    auto where = std::make_shared<Data>();
    for (double each : kinds) where->lo.push_back(each == kind ? 1 : 0);
    Value mask = tensor(std::move(where), source.shape);
    for (const Node& each : gathers) mask = gather(mask, each.walk(), each.shape);
    Value masked = add(mul(mask, base), sub(constant(1), mask));
    Value raised = kind == other ? partial(Elementary::RealPower, masked, exponents)
                                 : power(masked, constant(Rational::from_double(kind)));
    sum = add(sum, mul(mask, raised));
  }
  return sum;
}

Value Builder::apply(Elementary function, Value a) { return partial(function, a); }

Value Builder::partial(Elementary function, Value a, Value parameter) {
  elementwise(Op::Require, a, parameter, function);
  return elementwise(Op::Apply, a, parameter, function);
}

Value Builder::elementwise(Op op, Value a, Value b, Attribute attribute) {
  Value larger = b != no_value && node(a).shape.empty() ? b : a;
  return insert(
      {.op = op, .a = a, .b = b, .shape = shape(larger), .attribute = std::move(attribute)});
}

Value Builder::gather(Value a, const Walk& walk, Shape shape) {
  return insert(along(Op::Gather, a, walk, std::move(shape)));
}
Value Builder::scatter(Value a, const Walk& walk, Shape shape) {
  return insert(along(Op::Scatter, a, walk, std::move(shape)));
}
Value Builder::scatter_max(Value a, const Walk& walk, Shape shape) {
  return insert(along(Op::ScatterMax, a, walk, std::move(shape)));
}
Value Builder::matmul(Value a, Value b, const ProductShape& product, Shape shape) {
  return insert(
      {.op = Op::MatMul, .a = a, .b = b, .shape = std::move(shape), .attribute = product});
}
Value Builder::reshape(Value a, Shape shape) {
  Walk walk = straight_walk(0, element_count(shape));
  return gather(a, walk, std::move(shape));
}
Value Builder::fill(Value scalar, Shape shape) {
  Walk walk = straight_walk(0, element_count(shape), 0);
  return gather(scalar, walk, std::move(shape));
}

Value Builder::insert(Node node) {
  runtime::poll(200);
  check_size(node.shape, location);
  if (node.op == Op::Require) return always_holds(*this, node) ? no_value : intern(std::move(node));
  Value simpler = rewrite(*this, node);
  return simpler != no_value ? simpler : intern(std::move(node));
}

Value Builder::insert(Node node, std::span<const Value> copies) {
  if (node.a != no_value) node.a = copies[node.a];
  if (node.b != no_value) node.b = copies[node.b];
  Location outer = std::exchange(location, node.location);
  Value value = insert(std::move(node));
  location = outer;
  return value;
}

Value Builder::intern(Node fresh) {
  auto next = static_cast<Value>(function_.nodes.size());
  if (next >= limits::operations) {
    throw Error("this expression has more than " + std::to_string(limits::operations) +
                    " operations, which is the limit",
                location);
  }
  if (fresh.op != Op::Unknown) {
    auto matches = [&](Value other) { return same_value(node(other), fresh); };
    if (Value found = shared_.find_or_add(hash_of(fresh), next, matches); found != next) {
      return found;
    }
  }
  fresh.location = location;
  facts_.push_back(facts_of(fresh));
  function_.nodes.push_back(std::move(fresh));
  return next;
}

Builder::Facts Builder::facts_of(const Node& node) const {
  Facts a = node.a == no_value ? Facts{} : facts_[node.a];
  Facts b = node.b == no_value ? Facts{} : facts_[node.b];
  Sign weaker = std::min(a.sign, b.sign);
  Sign stronger = std::max(a.sign, b.sign);
  auto sign_of_result = [&] {
    switch (node.op) {
      case Op::Constant:
        if (node.number().sign() == 0) return Sign::NonNegative;
        return node.number().sign() > 0 ? Sign::Positive : Sign::Unknown;
      case Op::Pi:
        return Sign::Positive;
      case Op::Add:
        return weaker == Sign::Unknown ? weaker : stronger;
      case Op::Mul:
      case Op::Div:
      case Op::Min:
      case Op::MatMul:
        return weaker;
      case Op::Max:
        return stronger;
      case Op::Gather:
        return a.sign;
      case Op::Scatter:
        return node.shape.empty() ? a.sign : std::min(a.sign, Sign::NonNegative);
      case Op::Apply:
        if (node.function() == Elementary::IntegerPower) {
          bool even = *exact(node.b)->to_integer() % 2 == 0;
          return even ? std::max(a.sign, Sign::NonNegative) : a.sign;
        }
        if (node.function() == Elementary::RealPower || node.function() == Elementary::Sqrt) {
          return std::max(a.sign, Sign::NonNegative);
        }
        return runtime::facts(node.function()).sign;
      default:
        return Sign::Unknown;
    }
  };
  return {node.op == Op::Variable || a.varies || b.varies, sign_of_result()};
}

std::vector<Value> Builder::inline_call(const Function& callee, std::span<const Value> variables,
                                        std::span<const Value> given) {
  Arguments variable_arguments(callee.variables, variables);
  Arguments given_arguments(callee.given, given);
  std::vector<Value> copies;
  copies.reserve(callee.nodes.size());
  for (const Node& each : callee.nodes) {
    if (each.op == Op::Variable || each.op == Op::Given) {
      copies.push_back(
          (each.op == Op::Given ? given_arguments : variable_arguments).slice(*this, each));
    } else {
      copies.push_back(insert(each, copies));
    }
  }
  std::vector<Value> results;
  results.reserve(callee.results.size());
  for (Value result : callee.results) results.push_back(copies[result]);
  return results;
}

std::optional<Rational> Builder::exact(Value value) const {
  if (node(value).op != Op::Constant) return std::nullopt;
  return node(value).number();
}

Function Builder::finish(Value result) const { return finish({result}, shape(result)); }

Function Builder::finish(std::vector<Value> results, Shape shape) const {
  const std::vector<Node>& nodes = function_.nodes;
  std::vector<bool> live(nodes.size());
  for (Value result : results) live[result] = true;
  for (std::size_t i = nodes.size(); i-- > 0;) {
    if (nodes[i].op == Op::Require) live[i] = true;
    if (!live[i]) continue;
    if (nodes[i].a != no_value) live[nodes[i].a] = true;
    if (nodes[i].b != no_value) live[nodes[i].b] = true;
  }

  Function kept{function_.variables, function_.given, {}, std::move(results), std::move(shape)};
  kept.nodes.reserve(std::count(live.begin(), live.end(), true));
  std::vector<Value> renamed(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!live[i]) continue;
    renamed[i] = static_cast<Value>(kept.nodes.size());
    Node& copy = kept.nodes.emplace_back(nodes[i]);
    if (copy.a != no_value) copy.a = renamed[copy.a];
    if (copy.b != no_value) copy.b = renamed[copy.b];
  }
  for (Value& result : kept.results) result = renamed[result];
  return kept;
}

}  // namespace abound::ir
