#include "codegen/tape/selection.h"

#include <algorithm>

#include "runtime/cancellation.h"
#include "runtime/point/functions.h"
#include "runtime/rounding.h"

namespace abound::codegen {
namespace {

using execute::Op;
using execute::Step;
using ir::Opcode;
using runtime::Interval;

constexpr std::uint32_t none = ir::no_value;

static_assert(static_cast<int>(Opcode::Outside) == static_cast<int>(Op::Scale),
              "both enumerations start with the table of operations");

template <class Real>
Interval<Real> compute(Op op, const Interval<Real>* in) {
#define ABOUND_ARGUMENTS_1 in[0]
#define ABOUND_ARGUMENTS_2 in[0], in[1]
#define ABOUND_ARGUMENTS_3 in[0], in[1], in[2]
#define ABOUND_CASE(Enumerator, name, arity) \
  if (op == Op::Enumerator) return runtime::Operations<Real>::name(ABOUND_ARGUMENTS_##arity);
  ABOUND_OPERATIONS(ABOUND_CASE)
#undef ABOUND_CASE
  throw std::logic_error("this step is no elementwise operation");
}

template <class Real>
class Selector {
 public:
  Selector(const ir::Program& program, const Runtime<Real>& runtime)
      : program_(program), runtime_(runtime), node_of_(program.instructions.size()) {}

  Selection<Real> run() && {
    const auto& stores = program_.stores;
    // Each store goes right after its value, which then need not be kept.
    std::vector<std::uint32_t> first_store(node_of_.size(), none);
    std::vector<std::uint32_t> next_store(stores.size());
    for (std::uint32_t s = 0; s < stores.size(); ++s) {
      next_store[s] = std::exchange(first_store[stores[s].value], s);
    }
    out_.nodes.reserve(node_of_.size() + node_of_.size() / 4 + stores.size());
    for (std::size_t value = 0; value < node_of_.size(); ++value) {
      runtime::poll(20);
      node_of_[value] = translate(program_.instructions[value]);
      for (std::uint32_t s = first_store[value]; s != none; s = next_store[s]) store(stores[s]);
    }
    return std::move(out_);
  }

 private:
  using I = Interval<Real>;

  std::uint32_t add(const Step& step, std::uint32_t size) {
    out_.nodes.push_back({step, size});
    return out_.nodes.size() - 1;
  }
  std::uint32_t add_value(const I& value) {
    out_.constants.push_back(value);
    return out_.constants.size() - 1;
  }
  std::uint32_t add_constant(const I& value) {
    return add({.op = Op::Constant, .in = {0, 0, add_value(value)}}, 1);
  }
  // Null unless the node is a scalar constant.
  const I* constant(std::uint32_t node) const {
    const auto& [step, size] = out_.nodes[node];
    return step.op == Op::Constant && size == 1 ? &out_.constants[step.in[2]] : nullptr;
  }
  bool is_foldable(const Step& step, std::uint32_t size) const {
    return size == 1 && std::all_of(step.in, step.in + execute::operand_count(step.op),
                                    [this](std::uint32_t node) { return constant(node); });
  }
  std::array<I, 3> constant_operands(const Step& step) const {
    std::array<I, 3> values = {};
    for (int i = 0; i < execute::operand_count(step.op); ++i) values[i] = *constant(step.in[i]);
    return values;
  }

  std::uint32_t translate(const ir::Instruction& instruction) {
    const auto operand = [&](int i) { return node_of_[instruction.operands[i]]; };
    const auto input = [&](Op op) {
      return add({.op = op, .in = {0, 0, instruction.index}}, instruction.size);
    };
    const auto call = [&](execute::CallKind kind, int first, int results) {
      const Step step = {Op::Call,
                         static_cast<std::uint16_t>(instruction.index),
                         execute::callee(instruction.function, kind),
                         {operand(0), operand(first), operand(first + 1)}};
      return add_call(step, results, instruction.size);
    };
    const int degree = static_cast<int>(instruction.index);
    switch (instruction.opcode) {
      case Opcode::Outside:
        return call(execute::CallKind::Outside, 0, 1);
      case Opcode::Image:
        return call(execute::CallKind::Image, 0, 1);
      case Opcode::Derivatives:
        return call(execute::CallKind::Derivatives, 0, degree + 1);
      case Opcode::Enclose:
        return call(execute::CallKind::Enclose, 1, degree + 3);
      case Opcode::Result:
        return operand(0) + instruction.index;
      case Opcode::Constant:
        return add_constant(interval_of(program_.constants[instruction.index]));
      case Opcode::Tensor:
        return add_tensor(*program_.tensors[instruction.index], instruction.size);
      case Opcode::Pi:
        return add_constant(runtime::pi<Real>());
      case Opcode::Center:
        return input(Op::Center);
      case Opcode::Region:
        return input(Op::Region);
      case Opcode::Given:
        return input(Op::Given);
#define ABOUND_CASE(Kind, name) \
  case Opcode::Kind:            \
    return add_array(execute::ArrayKind::Kind, instruction);
        ABOUND_ARRAY_KINDS(ABOUND_CASE)
#undef ABOUND_CASE
#define ABOUND_CASE(Enumerator, name, arity) case Opcode::Enumerator:
        ABOUND_OPERATIONS(ABOUND_CASE)
#undef ABOUND_CASE
        break;
    }
    Step step = {.op = static_cast<Op>(instruction.opcode)};
    for (int i = 0; i < execute::operand_count(step.op); ++i) step.in[i] = operand(i);
    return add_operation(step, instruction.size);
  }

  static I interval_of(const ir::Constant& constant) {
    if constexpr (!std::is_same_v<Real, double>) {
      if (constant.exact) return constant.exact->to_interval<Real>();
    }
    return runtime::convert<Real>(constant.bounds);
  }

  std::uint32_t add_tensor(const ir::Data& data, std::uint32_t size) {
    if (size == 1) return add_constant(element<Real>(data, 0));
    const std::uint32_t node = add({.op = Op::Constant}, size);
    out_.residents.push_back({node, &data});
    return node;
  }

  std::uint32_t add_operation(Step step, std::uint32_t size) {
    if (is_foldable(step, size))
      return add_constant(compute(step.op, constant_operands(step).data()));
    if (step.op == Op::Mul || step.op == Op::MulAdd || step.op == Op::MulStraddling) {
      if (!use_constant_factor(step, 1)) use_constant_factor(step, 0);
    }
    return add(step, size);
  }

  bool use_constant_factor(Step& product, int side) {
    const I* factor = constant(product.in[side]);
    if (!factor || !is_bounded(*factor) || contains_zero(*factor)) return false;
    const bool negative = factor->hi < Real(0.0);
    const bool added = product.op == Op::MulAdd;
    const bool wide = factor->lo() < factor->hi;
    const int variant = (wide ? 4 : 0) + (added ? 2 : 0) + (negative ? 1 : 0);
    const std::uint32_t index =
        negative ? add_value(-*factor) : out_.nodes[product.in[side]].step.in[2];
    product = {.op = static_cast<Op>(static_cast<int>(Op::Scale) + variant),
               .in = {product.in[1 - side], product.in[2], index}};
    return true;
  }

  // Returns the node of the first result.
  std::uint32_t add_call(const Step& call, int results, std::uint32_t size) {
    if (is_foldable(call, size)) {
      std::vector<I> values(results);
      runtime_.executor->call(runtime_.functions[call.out], constant_operands(call).data(),
                              call.detail, results, values.data());
      for (const I& value : values) add_constant(value);
    } else {
      add(call, size);
      for (int j = 0; j < results; ++j) add({Op::Result, static_cast<std::uint16_t>(j)}, size);
    }
    return out_.nodes.size() - results;
  }

  std::uint32_t add_array(execute::ArrayKind kind, const ir::Instruction& instruction) {
    const bool is_product = kind == execute::ArrayKind::MatMul;
    execute::ArrayTask task = {.bilinear = static_cast<std::int64_t>(program_.bilinear),
                               .size = instruction.size};
    if (is_product) {
      task.product = program_.products[instruction.index];
    } else {
      task.walk = program_.walks[instruction.index];
    }
    const int operands = instruction.operands[1] == none ? 1 : 2;
    const Step step = {
        .op = Op::Array,
        .detail = static_cast<std::uint16_t>(kind),
        .in = {node_of_[instruction.operands[0]], node_of_[instruction.operands[operands - 1]],
               static_cast<std::uint32_t>(out_.tasks.size())}};
    out_.tasks.push_back(task);
    for (int i = 0; i < operands; ++i) {
      if (constant(step.in[i])) out_.residents.push_back({step.in[i]});
    }
    return add(step, instruction.size);
  }

  void store(const ir::Store& store) {
    const std::uint32_t node = node_of_[store.value];
    const std::uint32_t size = out_.nodes[node].size;
    if (store.first == program_.layout.fault_slot()) {
      add({.op = Op::StoreFault, .in = {node}}, size);
    } else {
      add({.op = Op::Store, .in = {node, store.first, store.stride}}, size);
      out_.results += size;
    }
  }

  const ir::Program& program_;
  const Runtime<Real>& runtime_;
  std::vector<std::uint32_t> node_of_;
  Selection<Real> out_;
};

}  // namespace

template <class Real>
Selection<Real> select(const ir::Program& program, const Runtime<Real>& runtime) {
  runtime::RoundUpward rounding;
  return Selector<Real>(program, runtime).run();
}

template Selection<double> select(const ir::Program&, const Runtime<double>&);
template Selection<runtime::BigFloat> select(const ir::Program&, const Runtime<runtime::BigFloat>&);

}  // namespace abound::codegen
