#include "ir/builder.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "ir/limits.h"

namespace abound::ir {
namespace {

using runtime::Sign;

// A constant power past 2 to this, or below its reciprocal, is surely a slip.
constexpr double max_binary_exponent = 1 << 20;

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
  check_size({variable_elements_});
  function_.variables.push_back({std::move(name), std::move(shape)});
  return value;
}

Value Builder::given(std::string name, Shape shape) {
  Value value = insert({.op = Op::Given, .shape = shape, .attribute = given_elements_});
  given_elements_ += element_count(shape);
  check_size({given_elements_});
  function_.given.push_back({std::move(name), std::move(shape)});
  return value;
}

std::vector<Value> Builder::variables_like(const Function& function) {
  std::vector<Value> variables;
  variables.reserve(function.variables.size());
  for (const auto& [name, shape] : function.variables) variables.push_back(variable(name, shape));
  return variables;
}

void Builder::declare_like(const Function& function) {
  variables_like(function);
  for (const auto& [name, shape] : function.given) given(name, shape);
}

Value Builder::tensor(std::shared_ptr<const Data> data, Shape shape) {
  if (shape.empty()) return reshape(tensor(std::move(data), {1}), {});
  return insert({.op = Op::Tensor, .shape = std::move(shape), .attribute = std::move(data)});
}

std::vector<Need> Builder::needs_of(const std::function<void()>& build) {
  needs_.emplace_back();
  try {
    build();
  } catch (...) {
    needs_.pop_back();
    throw;
  }
  std::vector<Need> needs = std::move(needs_.back());
  needs_.pop_back();
  return needs;
}

void Builder::require(Need need) {
  if (needs_.empty()) {
    record(std::move(need.requirement));
  } else if (!always_holds(need.requirement)) {
    needs_.back().push_back(std::move(need));
  }
}

void Builder::record(Node requirement) {
  const Location outer = std::exchange(location, requirement.location);
  insert(std::move(requirement));
  location = outer;
}

template <class Make>
Value Builder::requiring(Elementary function, Value a, Value exponent, Make make) {
  const Value larger = exponent != no_value && node(a).shape.empty() ? exponent : a;
  Need need{{Op::Require, a, exponent, no_value, shape(larger), function, location}};
  if (needs_.empty()) {
    require(std::move(need));
    return make();
  }
  const Value result = need.of = make();
  require(std::move(need));
  return result;
}

Value Builder::div(Value a, Value b) {
  // An integer power is 0 only where its base is, and the base's range cannot underflow.
  bool is_power = node(b).op == Op::Apply && node(b).function() == Elementary::IntegerPower;
  Value nonzero = is_power ? node(b).a : b;
  return requiring(Elementary::IntegerPower, nonzero, constant(-1),
                   [&] { return elementwise(Op::Div, a, b); });
}

Value Builder::atan2(Value y, Value x) {
  const Value radius = hypot(x, y);
  return requiring(Elementary::IntegerPower, radius, constant(-1),
                   [&] { return elementwise(Op::Atan2, y, x); });
}

Value Builder::power(Value base, Value exponent) {
  if (Value split = power_by_tensor(base, exponent); split != no_value) return split;
  auto p = exact(exponent);
  if (auto b = exact(base); b && p && b->sign() != 0) {
    double size = magnitude(b->to_interval<double>());
    double bits = size < runtime::infinity ? std::log2(size) : static_cast<double>(b->bits());
    if (std::abs(bits * magnitude(p->to_interval<double>())) > max_binary_exponent) {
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
  for (; source.op == Op::Gather || source.op == Op::Take; source = node(source.a)) {
    gathers.push_back(source);
  }
  std::ranges::reverse(gathers);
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
    for (const Node& each : gathers) {
      mask = each.op == Op::Take ? take(mask, each.data(), each.shape)
                                 : gather(mask, each.walk(), each.shape);
    }
    Value masked = add(mul(mask, base), sub(constant(1), mask));
    Value raised = kind == other ? partial(Elementary::RealPower, masked, exponents)
                                 : power(masked, constant(Rational::from_double(kind)));
    sum = add(sum, mul(mask, raised));
  }
  return sum;
}

Value Builder::apply(Elementary function, Value a) { return partial(function, a); }

Value Builder::partial(Elementary function, Value a, Value exponent) {
  return requiring(function, a, exponent,
                   [&] { return elementwise(Op::Apply, a, exponent, function); });
}

Value Builder::take(Value a, std::shared_ptr<const Data> positions, Shape shape) {
  return insert(
      {.op = Op::Take, .a = a, .shape = std::move(shape), .attribute = std::move(positions)});
}

Value Builder::put(Value a, std::shared_ptr<const Data> positions, Shape shape) {
  return insert(
      {.op = Op::Put, .a = a, .shape = std::move(shape), .attribute = std::move(positions)});
}

Value Builder::matmul(Value a, Value b, const ProductShape& product, Shape shape) {
  return insert(
      {.op = Op::MatMul, .a = a, .b = b, .shape = std::move(shape), .attribute = product});
}

Value Builder::reshape(Value a, Shape shape) {
  Walk walk = straight_walk(0, element_count(shape));
  return gather(a, walk, std::move(shape));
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
    } else if (each.op == Op::Require) {
      Need need{each};
      need.requirement.rename_operands(copies);
      require(std::move(need));
      copies.push_back(no_value);
    } else {
      copies.push_back(insert(each, copies));
    }
  }
  std::vector<Value> results;
  results.reserve(callee.results.size());
  for (Value result : callee.results) results.push_back(copies[result]);
  return results;
}

}  // namespace abound::ir
