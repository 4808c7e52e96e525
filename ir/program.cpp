#include "ir/program.h"

#include <charconv>

#include "ir/text.h"

namespace abound::ir {
namespace {

// clang-format off
constexpr const char* opcode_names[] = {
#define ABOUND_NAME(Enumerator, name, arity) #name,
    ABOUND_OPERATIONS(ABOUND_NAME)
#undef ABOUND_NAME
    "outside", "image", "derivatives", "enclose", "result", "constant", "tensor", "pi", "center",
    "region", "given", "gather", "scatter", "scatter_max", "take", "put", "matmul"};
// clang-format on
static_assert(std::size(opcode_names) == static_cast<std::size_t>(Opcode::MatMul) + 1);

std::string shortest(double number) {
  char digits[32];
  return {digits, std::to_chars(digits, std::end(digits), number == 0 ? 0 : number).ptr};
}

std::string attribute_text(const Program& program, const Instruction& instruction) {
  std::string index = " " + std::to_string(instruction.index);
  std::string function = " " + std::string(runtime::facts(instruction.function).name);
  switch (instruction.opcode) {
    case Opcode::Outside:
    case Opcode::Image:
      return function;
    case Opcode::Derivatives:
    case Opcode::Enclose:
      return function + " degree" + index;
    case Opcode::Constant: {
      const auto& [bounds, exact] = program.constants[instruction.index];
      if (exact) return " " + exact->to_string();
      if (bounds.lo() == bounds.hi) return " " + shortest(bounds.hi);
      return " [" + shortest(bounds.lo()) + ", " + shortest(bounds.hi) + "]";
    }
    case Opcode::Result:
    case Opcode::Tensor:
    case Opcode::Center:
    case Opcode::Region:
    case Opcode::Given:
      return index;
    case Opcode::Gather:
    case Opcode::Scatter:
    case Opcode::ScatterMax:
      return " " + to_string(program.walks[instruction.index]);
    case Opcode::MatMul:
      return " " + to_string(program.products[instruction.index]);
#define ABOUND_CASE(Enumerator, name, arity) case Opcode::Enumerator:
      ABOUND_OPERATIONS(ABOUND_CASE)
#undef ABOUND_CASE
    case Opcode::Pi:
    case Opcode::Take:
    case Opcode::Put:
      break;
  }
  return "";
}

std::string slot_text(const Layout& layout, std::size_t slot) {
  if (slot == layout.fault_slot()) return "fault";
  if (slot >= layout.range_slot(0)) return "range " + std::to_string(slot - layout.range_slot(0));
  std::string text = "coefficient " + std::to_string(slot / layout.terms.size()) + " of";
  const Monomial& term = layout.terms[slot % layout.terms.size()];
  for (auto [variable, power] : term) {
    text += " z" + std::to_string(variable) + (power > 1 ? "^" + std::to_string(power) : "");
  }
  return term.empty() ? text + " 1" : text;
}

}  // namespace

void remove_dead_code(Program& program) {
  std::vector<Instruction>& code = program.instructions;
  std::vector<Value> renamed(code.size(), no_value);
  for (const Store& store : program.stores) renamed[store.value] = 0;
  for (std::size_t i = code.size(); i-- > 0;) {
    if (renamed[i] == no_value) continue;
    for (Value operand : code[i].operands) {
      if (operand != no_value) renamed[operand] = 0;
    }
  }
  Value kept = 0;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (renamed[i] == no_value) continue;
    for (Value& operand : code[i].operands) {
      if (operand != no_value) operand = renamed[operand];
    }
    code[kept] = code[i];
    renamed[i] = kept++;
  }
  code.resize(kept);
  for (Store& store : program.stores) store.value = renamed[store.value];
}

std::string to_string(const Program& program) {
  std::string text;
  for (std::size_t i = 0; i < program.instructions.size(); ++i) {
    const Instruction& instruction = program.instructions[i];
    text += "%" + std::to_string(i) + " = " + opcode_names[static_cast<int>(instruction.opcode)];
    text += attribute_text(program, instruction);
    const char* separator = " %";
    for (Value operand : instruction.operands) {
      if (operand != no_value) text += separator + std::to_string(operand);
      separator = ", %";
    }
    if (instruction.size > 1) text += " : [" + std::to_string(instruction.size) + "]";
    text += "\n";
  }
  for (const Store& store : program.stores) {
    text += "store %" + std::to_string(store.value) + " as " +
            slot_text(program.layout, store.first) + "\n";
  }
  return text;
}

}  // namespace abound::ir
