// The IR: a function as a straight line of atomic operations on real tensors, in SSA form.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "ir/error.h"
#include "ir/signs.h"
#include "runtime/elementary.h"
#include "runtime/rational.h"
#include "runtime/tensor.h"

namespace abound::ir {

using runtime::Elementary;
using runtime::ProductShape;
using runtime::Rational;
using runtime::Walk;

using Shape = std::vector<std::int64_t>;  // Empty for a scalar. No extent is 0.
// Saturates, so that a shape can be compared with a limit.
std::int64_t element_count(const Shape& shape);
std::string to_string(const Shape& shape);  // "[2, 3]"

std::int64_t step_count(const Walk& walk);
// Where step `step` of the walk is.
std::int64_t position(const Walk& walk, std::int64_t step);
// Whether each step is right after the one before.
bool is_contiguous(const Walk& walk);
// `count` steps along one axis.
Walk straight_walk(std::int64_t offset, std::int64_t count, std::int64_t stride = 1);
// Reads [batch, rows, columns] as [batch, columns, rows].
Walk transposing(std::int64_t batch, std::int64_t rows, std::int64_t columns);

// A constant tensor, row-major. Element i is one real number in [lo[i], hi[i]].
struct Data {
  std::vector<double> lo;
  std::vector<double> hi;       // Empty if all elements are doubles.
  std::vector<Rational> exact;  // The elements themselves, or empty.

  static std::shared_ptr<const Data> from(std::vector<Rational> elements);
  const std::vector<double>& upper() const { return hi.empty() ? lo : hi; }
};

using Value = std::uint32_t;  // The index of the node that computes it.
inline constexpr Value no_value = ~Value{0};

// The operands of an elementwise operation have its shape, or are scalars. A condition is 1 where
// it holds and 0 elsewhere.
enum class Op : std::uint8_t {
  Constant,  // Attribute: Rational.
  Tensor,    // Attribute: Data.
  Pi,
  Variable,  // Attribute: the flat index of its first element among the variables.
  Given,     // Attribute: the same among the given parameters.
  Unknown,   // Some constant between a and b. Two of these are never the same number.
  Neg,
  Add,
  Sub,
  Mul,
  Div,
  Min,
  Max,
  Hypot,
  Atan2,  // The angle of the point (b, a).
  Test,   // Attribute: Signs. The condition that a has one of them.
  Not,    // These three make a condition from conditions. b needs a value only where it matters.
  And,
  Or,
  Select,      // b where the condition a holds, and c elsewhere. Only that one needs a value.
  Apply,       // Attribute: Elementary. The function at a, and b is the exponent of a power.
  Slope,       // The derivative of the same; at a kink, any subgradient.
  Freeze,      // Any number that is the same over the region, chosen to be near a.
  Gather,      // Attribute: Walk. Element i of the result is the element of a at step i.
  Scatter,     // Attribute: Walk. Element i of a is added at step i of a result that starts as 0.
  ScatterMax,  // The same with max for +, then frozen. The walk reaches every element.
  Take,        // Attribute: Data. A gather from the flat positions that it lists.
  Put,         // Attribute: Data. A scatter to them.
  MatMul,      // Attribute: ProductShape.
  // Attribute: Elementary. No value: a and b must be in the function's domain, wherever the guard c
  // holds if there is one. The partial operations state their needs this way, so no rewriting of
  // them can lose one.
  Require,
};

struct OpFacts {
  // The alternatives of Attribute, in its order.
  enum class Has : std::uint8_t { Nothing, First, Function, Number, Product, Walk, Data, Signs };

  std::string_view name;  // In the IR's text.
  int operands = 0;       // Without the exponent of a power, and without a guard.
  Has attribute = Has::Nothing;
  bool is_elementwise = false;
  bool is_condition = false;
};
const OpFacts& facts(Op op);
std::optional<Op> find_op(std::string_view name);

using Attribute = std::variant<std::monostate, std::int64_t, Elementary, Rational, ProductShape,
                               std::shared_ptr<const Walk>, std::shared_ptr<const Data>, Signs>;

struct Node {
  Op op = Op::Constant;
  Value a = no_value;
  Value b = no_value;
  Value c = no_value;
  Shape shape;
  Attribute attribute;
  Location location;

  // Those that it lacks are no_value.
  std::array<Value, 3> operands() const { return {a, b, c}; }
  // Replaces each operand v by copies[v].
  void rename_operands(std::span<const Value> copies) {
    for (Value* operand : {&a, &b, &c}) {
      if (*operand != no_value) *operand = copies[*operand];
    }
  }
  // no_value unless this is a power, or its slope or requirement.
  Value exponent() const {
    const auto* applied = std::get_if<Elementary>(&attribute);
    return applied && runtime::facts(*applied).has_exponent ? b : no_value;
  }

  // no_value unless this is a requirement that has one.
  Value guard() const { return op == Op::Require ? c : no_value; }

  Signs signs() const { return std::get<Signs>(attribute); }
  std::int64_t first() const { return std::get<std::int64_t>(attribute); }
  Elementary function() const { return std::get<Elementary>(attribute); }
  const Rational& number() const { return std::get<Rational>(attribute); }
  const ProductShape& product() const { return std::get<ProductShape>(attribute); }
  const Walk& walk() const { return *std::get<std::shared_ptr<const Walk>>(attribute); }
  const std::shared_ptr<const Data>& data() const {
    return std::get<std::shared_ptr<const Data>>(attribute);
  }
};

// Whether its value may jump although its operands do not.
bool can_jump(const Node& node);
// Where a step of a gather or a scatter is, along its walk or in its list.
std::int64_t position(const Node& node, std::int64_t step);

struct Parameter {
  std::string name;
  Shape shape;
};

std::int64_t element_count(const std::vector<Parameter>& parameters);
// One name for each element, row-major: "x", "w[0]", "W[0, 1]".
std::vector<std::string> flat_names(const std::vector<Parameter>& parameters);

struct Function {
  std::vector<Parameter> variables;
  std::vector<Parameter> given;
  std::vector<Node> nodes;  // Operands come before their users.
  // The function's outputs are the elements of these values, one value after the other.
  std::vector<Value> results;
  Shape shape;  // Of the outputs together.
};

// Throws Error at the first node that breaks a rule of the IR.
void verify(const Function& function);

}  // namespace abound::ir
