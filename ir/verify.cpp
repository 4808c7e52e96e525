#include <algorithm>
#include <cmath>

#include "ir/function.h"
#include "ir/limits.h"

namespace abound::ir {
namespace {

bool is_valid(const Shape& shape) {
  return shape.size() <= limits::rank && element_count(shape) <= limits::elements &&
         std::ranges::all_of(shape, [](std::int64_t extent) { return extent > 0; });
}

// Whether the walk has `steps` steps, all in an array of `size` elements.
bool fits(const Walk& walk, std::int64_t steps, std::int64_t size) {
  auto is_small = [](std::int64_t n) { return -limits::elements <= n && n <= limits::elements; };
  if (walk.rank < 0 || walk.rank > Walk::max_rank || !is_small(walk.offset)) return false;
  std::int64_t least = walk.offset;
  std::int64_t greatest = walk.offset;
  for (std::int64_t axis = 0; axis < walk.rank; ++axis) {
    if (walk.extent[axis] < 1 || !is_small(walk.extent[axis]) || !is_small(walk.stride[axis])) {
      return false;
    }
    (walk.stride[axis] < 0 ? least : greatest) += (walk.extent[axis] - 1) * walk.stride[axis];
  }
  return step_count(walk) == steps && least >= 0 && greatest < size;
}

// Whether these are `count` flat indices of an array of `size` elements.
bool fits(const Data& positions, std::int64_t count, std::int64_t size) {
  auto is_index = [&](double x) { return x >= 0 && x < size && x == std::floor(x); };
  return count > 1 && std::ssize(positions.lo) == count && positions.hi.empty() &&
         std::ranges::all_of(positions.lo, is_index);
}

bool reaches_all(const Walk& walk, std::int64_t size) {
  std::vector<bool> reached(size);
  for (std::int64_t step = step_count(walk); step-- > 0;) reached[position(walk, step)] = true;
  return std::ranges::find(reached, false) == reached.end();
}

bool is_slice(const Node& node, const std::vector<Parameter>& parameters) {
  std::int64_t first = node.first();
  for (const Parameter& parameter : parameters) {
    if (first < 0) break;
    std::int64_t size = element_count(parameter.shape);
    if (first < size) return first + element_count(node.shape) <= size;
    first -= size;
  }
  return false;
}

int operand_count(const Node& node) {
  const auto* function = std::get_if<Elementary>(&node.attribute);
  return facts(node.op).operands + (function && runtime::facts(*function).has_exponent);
}

class Verifier {
 public:
  explicit Verifier(const Function& function) : function_(function) {}

  void run() {
    for (const auto* parameters : {&function_.variables, &function_.given}) {
      for (const Parameter& each : *parameters) check(is_valid(each.shape), "invalid shape");
      check(element_count(*parameters) <= limits::elements, "too many parameters");
    }
    for (const Node& node : function_.nodes) {
      location_ = node.location;
      check(is_valid(node.shape), "invalid shape");
      check_operands(node);
      check_shapes(node);
      varies_.push_back(node.op == Op::Variable || varies(node.a) || varies(node.b) ||
                        varies(node.c));
      is_condition_.push_back(facts(node.op).is_condition ||
                              (node.op == Op::Gather && is_condition_[node.a]));
    }
    std::int64_t outputs = 0;
    for (Value result : function_.results) outputs += element_count(operand(result).shape);
    check(is_valid(function_.shape) && outputs == element_count(function_.shape),
          "the results do not have the function's shape");
  }

 private:
  void check(bool holds, const char* message) const {
    if (!holds) throw Error(message, location_);
  }
  bool varies(Value value) const { return value != no_value && varies_[value]; }

  const Node& operand(Value value) const {
    check(value < varies_.size() && function_.nodes[value].op != Op::Require,
          "an operand is not the value of an earlier node");
    return function_.nodes[value];
  }

  void check_operands(const Node& node) const {
    int count = operand_count(node);
    const std::array operands = node.operands();
    for (int i = 0; i < std::ssize(operands); ++i) {
      const bool is_guard = i == 2 && node.op == Op::Require;
      check(is_guard || (operands[i] != no_value) == (i < count), "wrong number of operands");
      if (operands[i] != no_value) operand(operands[i]);
    }
    const bool is_logical = facts(node.op).is_condition && node.op != Op::Test;
    for (Value each : {is_logical || node.op == Op::Select ? node.a : no_value,
                       is_logical ? node.b : node.guard()}) {
      check(each == no_value || is_condition_[each], "a number stands where a condition is needed");
    }
    if (node.op == Op::Unknown) {
      check(!varies(node.a) && !varies(node.b), "the ends of an unknown depend on a variable");
    }
    check(node.op != Op::Slope || !varies(node.exponent()),
          "the exponent of a slope depends on a variable");
    const auto* function = std::get_if<Elementary>(&node.attribute);
    if (function && *function == Elementary::IntegerPower) {
      const Node& exponent = operand(node.exponent());
      auto p = exponent.op == Op::Constant ? exponent.number().to_integer() : std::nullopt;
      check(p && *p != 0 && -limits::integer_exponent <= *p && *p <= limits::integer_exponent,
            "the exponent of pown is not a constant integer with 0 < |p| <= 2^53");
    }
  }

  void check_shapes(const Node& node) const {
    std::int64_t size = element_count(node.shape);
    auto size_of = [&](Value value) { return element_count(operand(value).shape); };
    switch (node.op) {
      case Op::Constant:
      case Op::Pi:
        return check(node.shape.empty(), "a constant is a scalar");
      case Op::Tensor:
        return check(!node.shape.empty() && std::ssize(node.data()->lo) == size,
                     "the data does not have the tensor's shape");
      case Op::Variable:
      case Op::Given:
        return check(is_slice(node, node.op == Op::Given ? function_.given : function_.variables),
                     "this is no slice of a declared parameter");
      case Op::Gather:
        return check(fits(node.walk(), size, size_of(node.a)), "the walk does not fit");
      case Op::Scatter:
      case Op::ScatterMax:
        return check(fits(node.walk(), size_of(node.a), size) &&
                         (node.op == Op::Scatter || reaches_all(node.walk(), size)),
                     "the walk does not fit");
      case Op::Take:
        return check(fits(*node.data(), size, size_of(node.a)), "the positions do not fit");
      case Op::Put:
        return check(fits(*node.data(), size_of(node.a), size), "the positions do not fit");
      case Op::MatMul: {
        auto [batch, rows, inner, columns] = node.product();
        return check(std::min({batch, rows, inner, columns}) > 0 &&
                         element_count(Shape{batch, rows, inner}) == size_of(node.a) &&
                         element_count(Shape{batch, inner, columns}) == size_of(node.b) &&
                         element_count(Shape{batch, rows, columns}) == size,
                     "the operands do not have the product's shape");
      }
      case Op::Unknown:
      case Op::Neg:
      case Op::Add:
      case Op::Sub:
      case Op::Mul:
      case Op::Div:
      case Op::Min:
      case Op::Max:
      case Op::Hypot:
      case Op::Atan2:
      case Op::Test:
      case Op::Not:
      case Op::And:
      case Op::Or:
      case Op::Select:
      case Op::Apply:
      case Op::Slope:
      case Op::Freeze:
      case Op::Require:
        return check_elementwise(node);
    }
  }

  void check_elementwise(const Node& node) const {
    bool all_fit = true, one_is_equal = false;
    for (Value each : node.operands()) {
      if (each == no_value) continue;
      const Shape& shape = operand(each).shape;
      all_fit = all_fit && (shape.empty() || shape == node.shape);
      one_is_equal = one_is_equal || shape == node.shape;
    }
    check(all_fit && one_is_equal, "the operands do not have the result's shape");
  }

  const Function& function_;
  std::vector<bool> varies_, is_condition_;
  Location location_;
};

}  // namespace

void verify(const Function& function) { Verifier(function).run(); }

}  // namespace abound::ir
