#include "ir/graph.h"

#include <algorithm>

#include "ir/limits.h"

namespace abound::ir {
namespace {

using runtime::Sign;

struct AttributeHash {
  std::uint64_t operator()(std::monostate) const { return 0; }
  std::uint64_t operator()(std::int64_t first) const { return first; }
  std::uint64_t operator()(Elementary function) const { return static_cast<int>(function); }
  std::uint64_t operator()(Signs signs) const { return static_cast<int>(signs); }
  std::uint64_t operator()(const Rational& number) const { return number.hash(); }
  std::uint64_t operator()(const ProductShape& product) const { return product.inner; }
  std::uint64_t operator()(const std::shared_ptr<const Walk>& walk) const {
    return mix(mix(0, walk->offset), walk->stride[0]);
  }
  std::uint64_t operator()(const std::shared_ptr<const Data>& data) const {
    return reinterpret_cast<std::uintptr_t>(data.get());
  }
};

std::uint64_t hash_of(const Node& node) {
  std::uint64_t hash = mix(0, static_cast<std::uint64_t>(node.op));
  for (Value operand : node.operands()) hash = mix(hash, operand);
  for (std::int64_t extent : node.shape) hash = mix(hash, extent);
  return mix(hash, std::visit(AttributeHash(), node.attribute));
}

bool same_value(const Node& x, const Node& y) {
  if (x.op != y.op || x.operands() != y.operands() || x.shape != y.shape) return false;
  bool has_walk = std::holds_alternative<std::shared_ptr<const Walk>>(x.attribute);
  return has_walk ? x.walk() == y.walk() : x.attribute == y.attribute;
}

}  // namespace

void Graph::check_size(const Shape& shape) const {
  if (shape.size() > limits::rank) {
    throw Error("a tensor may have at most " + std::to_string(limits::rank) + " axes", location);
  }
  if (element_count(shape) > limits::elements) {
    throw Error("a tensor of shape " + to_string(shape) + " is past the limit of " +
                    std::to_string(limits::elements) + " elements",
                location);
  }
}

Value Graph::intern(Node fresh) {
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
  if (next == 0) {
    function_.nodes.reserve(32);
    facts_.reserve(32);
  }
  fresh.location = location;
  auto is_varying = [this](Value operand) { return operand != no_value && varies(operand); };
  facts_.push_back(
      {fresh.op == Op::Variable || std::ranges::any_of(fresh.operands(), is_varying),
       facts(fresh.op).is_condition || (fresh.op == Op::Gather && is_condition(fresh.a)),
       sign_of(fresh)});
  function_.nodes.push_back(std::move(fresh));
  return next;
}

Sign Graph::sign_of(const Node& node) const {
  const Sign a = node.a == no_value ? Sign::Unknown : sign(node.a);
  const Sign b = node.b == no_value ? Sign::Unknown : sign(node.b);
  const Sign weaker = std::min(a, b), stronger = std::max(a, b);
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
    case Op::Hypot:
      return std::max(stronger, Sign::NonNegative);
    case Op::Test:
    case Op::Not:
    case Op::And:
    case Op::Or:
      return Sign::NonNegative;
    case Op::Select:
      return std::min(b, sign(node.c));
    case Op::Gather:
    case Op::Take:
      return a;
    case Op::Scatter:
    case Op::Put:
      return node.shape.empty() ? a : std::min(a, Sign::NonNegative);
    case Op::Apply:
      if (node.function() == Elementary::IntegerPower) {
        bool even = *exact(node.exponent())->to_integer() % 2 == 0;
        return even ? std::max(a, Sign::NonNegative) : a;
      }
      if (node.function() == Elementary::RealPower || node.function() == Elementary::Sqrt) {
        return std::max(a, Sign::NonNegative);
      }
      return runtime::facts(node.function()).sign;
    case Op::Tensor:
    case Op::Variable:
    case Op::Given:
    case Op::Unknown:
    case Op::Neg:
    case Op::Sub:
    case Op::Atan2:
    case Op::Slope:
    case Op::Freeze:
    case Op::ScatterMax:
    case Op::Require:
      break;
  }
  return Sign::Unknown;
}

std::optional<Rational> Graph::exact(Value value) const {
  if (node(value).op != Op::Constant) return std::nullopt;
  return node(value).number();
}

std::optional<bool> Graph::truth(Value condition) const {
  while (node(condition).op == Op::Gather) condition = node(condition).a;
  const Node& test = node(condition);
  if (test.op != Op::Test || node(test.a).op != Op::Constant) return std::nullopt;
  return meets(test.signs(), signs_of(node(test.a).number().sign()));
}

Function Graph::finish(Value result) const { return finish({result}, shape(result)); }

Function Graph::finish(std::vector<Value> results, Shape shape) const {
  const std::vector<Node>& nodes = function_.nodes;
  std::vector<bool> live(nodes.size());
  for (Value result : results) live[result] = true;
  for (std::size_t i = nodes.size(); i-- > 0;) {
    if (nodes[i].op == Op::Require) live[i] = true;
    if (!live[i]) continue;
    for (Value operand : nodes[i].operands()) {
      if (operand != no_value) live[operand] = true;
    }
  }

  Function kept{function_.variables, function_.given, {}, std::move(results), std::move(shape)};
  kept.nodes.reserve(std::count(live.begin(), live.end(), true));
  std::vector<Value> renamed(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!live[i]) continue;
    renamed[i] = static_cast<Value>(kept.nodes.size());
    kept.nodes.emplace_back(nodes[i]).rename_operands(renamed);
  }
  for (Value& result : kept.results) result = renamed[result];
  return kept;
}

}  // namespace abound::ir
