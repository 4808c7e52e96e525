// The lowered program: a straight line of interval operations that computes an enclosure's
// coefficients. The engines run it without knowing any Taylor mathematics.
#pragma once

#include <array>
#include <optional>

#include "ir/fault.h"
#include "ir/monomial.h"
#include "runtime/operations.h"

namespace abound::ir {

// Every value is a flat array of intervals. The operands of an elementwise instruction have its
// size, or size 1. Everything up to `Result` is elementwise.
enum class Opcode : std::uint8_t {
#define ABOUND_ENUMERATOR(Enumerator, name, arity) Enumerator,
  ABOUND_OPERATIONS(ABOUND_ENUMERATOR)
#undef ABOUND_ENUMERATOR
  // These four call `function` as runtime/enclosure.h describes. The last operand is its
  // parameter, which is 0 if it takes none.
  Outside,      // (range, parameter)
  Image,        // (range, parameter)
  Derivatives,  // (range, parameter), to degree `index`: index + 1 results.
  Enclose,      // (center, range, parameter), to degree `index`: index + 3 results.
  Result,       // Result `index` of its operand, which nothing else reads.

  Constant,  // constants[index]
  Tensor,    // tensors[index]
  Pi,
  Center,  // The centers of variables index, index + 1, ...
  Region,  // Their regions.
  Given,   // Given values index, index + 1, ...

  Gather,  // As in the IR, along walks[index].
  Scatter,
  ScatterMax,
  Take,  // (values, positions). walks[index] has one step for each position.
  Put,
  MatMul,  // products[index], by the program's bilinear rule.
};

struct Instruction {
  Opcode opcode = Opcode::Constant;
  Elementary function = {};
  std::uint32_t index = 0;
  std::uint32_t size = 1;
  std::array<Value, 3> operands = {no_value, no_value, no_value};

  bool operator==(const Instruction&) const = default;
};

struct Constant {
  runtime::Interval<double> bounds;
  // For higher precisions. Absent if `bounds` is the constant.
  std::optional<Rational> exact;
};

// Element e of `value` goes to slot first + e * stride.
struct Store {
  Value value = no_value;
  std::uint32_t first = 0;
  std::uint32_t stride = 1;
};

// What a program's result slots mean.
struct Layout {
  std::size_t variables = 0;
  std::size_t given = 0;
  std::size_t outputs = 1;
  int degree = 0;
  std::vector<Monomial> terms;  // In order. The constant term is always there.
  std::vector<Fault> faults;

  std::size_t coefficient_slot(std::size_t output, std::size_t term) const {
    return output * terms.size() + term;
  }
  std::size_t range_slot(std::size_t output) const { return outputs * terms.size() + output; }
  // Holds integers [sure, maybe]. maybe = 0 proves that the function has a value on the whole
  // region; if not, faults[maybe - 1] is the first that may occur. sure > 0 proves that it has a
  // value nowhere, because of faults[sure - 1].
  std::size_t fault_slot() const { return range_slot(outputs); }
  std::size_t slots() const { return fault_slot() + 1; }
};

struct Program {
  Layout layout;
  runtime::Bilinear bilinear = runtime::Bilinear::Auto;
  std::vector<Instruction> instructions;  // Operands come before their users.
  std::vector<Constant> constants;
  std::vector<std::shared_ptr<const Data>> tensors;
  std::vector<Walk> walks;
  std::vector<ProductShape> products;
  std::vector<Store> stores;  // One for each slot, except the ranges of a kernel.
};

// Drops the instructions that no store depends on.
void remove_dead_code(Program& program);

std::string to_string(const Program& program);

}  // namespace abound::ir
