// Programs written instruction by instruction, against an evaluator that keeps every value.

#include "codegen/tape/tape_builder.h"

#include <stdexcept>

#include "runtime/rounding.h"
#include "test/unit/codegen/support.h"

namespace abound::codegen {
namespace {

using ir::Opcode;
using ir::Value;
using runtime::BigFloat;
using I = Interval<double>;

struct Writer {
  ir::Program program;

  explicit Writer(std::size_t variables) {
    program.layout = {.variables = variables, .outputs = 0, .terms = {{}}};
  }
  std::uint32_t size(Value value) const { return program.instructions[value].size; }
  Value add(const ir::Instruction& instruction) {
    program.instructions.push_back(instruction);
    return program.instructions.size() - 1;
  }
  Value constant(I bounds, std::optional<ir::Rational> exact = {}) {
    program.constants.push_back({bounds, std::move(exact)});
    return add({.index = static_cast<std::uint32_t>(program.constants.size() - 1)});
  }
  Value region(std::uint32_t first, std::uint32_t size = 1) {
    return add({.opcode = Opcode::Region, .index = first, .size = size});
  }
  Value apply(Opcode opcode, Value a, Value b = ir::no_value, Value c = ir::no_value) {
    ir::Instruction instruction = {.opcode = opcode, .operands = {a, b, c}};
    for (const Value operand : instruction.operands) {
      if (operand != ir::no_value) instruction.size = std::max(instruction.size, size(operand));
    }
    return add(instruction);
  }
  Value along(Opcode opcode, Value a, std::uint32_t size, std::int64_t offset, std::int64_t steps,
              std::int64_t stride) {
    program.walks.push_back({offset, 1, {steps}, {stride}});
    return add({.opcode = opcode,
                .index = static_cast<std::uint32_t>(program.walks.size() - 1),
                .size = size,
                .operands = {a, ir::no_value, ir::no_value}});
  }
  void output(Value value) {
    program.stores.push_back({value, static_cast<std::uint32_t>(program.layout.outputs)});
    program.layout.outputs += size(value);
  }
  ir::Program finish() {
    const auto fault = static_cast<std::uint32_t>(program.layout.fault_slot());
    program.stores.push_back({constant(I::point(0)), fault});
    return program;
  }
};

ir::Program random_program(const std::vector<std::uint32_t>& sizes, int length,
                           std::mt19937& random) {
  Writer writer(sizes.back() + 2);
  const auto pick = [&](const auto& from) { return from[random() % std::size(from)]; };
  const auto number = [&] { return static_cast<int>(random() % 41) / 10.0 - 2; };
  std::vector<Value> values = {writer.region(0)};
  const auto operand = [&](std::uint32_t size) {
    for (;;) {
      const Value value =
          random() % 2
              ? pick(values)
              : values[values.size() - 1 - random() % std::min<std::size_t>(4, values.size())];
      if (writer.size(value) == size || writer.size(value) == 1) return value;
    }
  };
  for (int i = 0; i < length; ++i) {
    const std::uint32_t size = pick(sizes);
    const Value a = operand(size);
    const unsigned kind = random() % 16;
    Value value = 0;
    if (kind == 0) {
      value = writer.region(random() % 3, size);
    } else if (kind == 1) {
      value = writer.add({.opcode = Opcode::Center, .index = 1, .size = size});
    } else if (kind == 2) {
      const double lo = number();
      value = writer.constant(I::between(lo, random() % 2 ? lo : lo + 0.3));
    } else if (kind == 3) {
      auto data = std::make_shared<ir::Data>();
      std::generate_n(std::back_inserter(data->lo), size, number);
      value = writer.add({.opcode = Opcode::Tensor,
                          .index = static_cast<std::uint32_t>(writer.program.tensors.size()),
                          .size = size});
      writer.program.tensors.push_back(data);
    } else if (kind == 4) {
      value = writer.apply(Opcode::Image, a, writer.constant(I::point(0)));
      writer.program.instructions[value].function = runtime::Elementary::Abs;
    } else if (kind == 5 && size > 1) {  // Reverses a tensor, or broadcasts a scalar.
      value = writer.along(Opcode::Gather, a, size, writer.size(a) - 1, size,
                           writer.size(a) > 1 ? -1 : 0);
    } else if (kind == 6 && size > 1) {
      value = writer.along(Opcode::ScatterMax, a, 1, 0, writer.size(a), 0);
    } else if (kind < 9) {
      value = writer.apply(pick(std::array{Opcode::Neg, Opcode::Square, Opcode::Midpoint}), a);
    } else if (kind < 15) {
      const std::array binary = {Opcode::Add, Opcode::Sub, Opcode::Mul, Opcode::Mul,
                                 Opcode::Div, Opcode::Min, Opcode::Max, Opcode::Hull};
      value = writer.apply(pick(binary), a, operand(size));
    } else {
      const Value then = operand(size);
      value = writer.apply(pick(std::array{Opcode::IfNonNegative, Opcode::IfBounded}), a, then,
                           operand(size));
    }
    values.push_back(value);
    if (random() % 8 == 0) writer.output(value);
  }
  writer.output(values.back());
  return writer.finish();
}

I reference_element(const ir::Program& program, const ir::Instruction& instruction,
                    const std::vector<std::vector<I>>& values, const Boxes<double>& boxes,
                    std::size_t box, std::size_t e) {
  const auto in = [&](int i) {
    const std::vector<I>& value = values[instruction.operands[i]];
    return value[value.size() > 1 ? e : 0];
  };
  const std::size_t at = (instruction.index + e) * boxes.count + box;
  switch (instruction.opcode) {
#define ABOUND_ARGUMENTS_1 in(0)
#define ABOUND_ARGUMENTS_2 in(0), in(1)
#define ABOUND_ARGUMENTS_3 in(0), in(1), in(2)
#define ABOUND_CASE(Enumerator, name, arity) \
  case Opcode::Enumerator:                   \
    return runtime::Operations<double>::name(ABOUND_ARGUMENTS_##arity);
    ABOUND_OPERATIONS(ABOUND_CASE)
    case Opcode::Image:
      EXPECT_EQ(instruction.function, runtime::Elementary::Abs);
      return abs(in(0));
    case Opcode::Constant:
      return program.constants[instruction.index].bounds;
    case Opcode::Tensor:
      return I::point(program.tensors[instruction.index]->lo[e]);
    case Opcode::Center:
      return I::point(boxes.center[at]);
    case Opcode::Region:
      return I::between(boxes.lo[at], boxes.hi[at]);
    case Opcode::Gather: {
      const ir::Walk& walk = program.walks[instruction.index];
      return values[instruction.operands[0]][walk.offset + e * walk.stride[0]];
    }
    case Opcode::ScatterMax: {
      I greatest = in(0);
      for (const I& each : values[instruction.operands[0]]) greatest = max(greatest, each);
      return greatest;
    }
    case Opcode::Outside:
    case Opcode::Derivatives:
    case Opcode::Enclose:
    case Opcode::Result:
    case Opcode::Pi:
    case Opcode::Given:
    case Opcode::Scatter:
    case Opcode::Take:
    case Opcode::Put:
    case Opcode::MatMul:
      break;
  }
  throw std::logic_error("the random programs have no such instruction");
}

void expect_reference_results(const ir::Program& program, const Boxes<double>& boxes,
                              const Slots<double>& slots) {
  runtime::RoundUpward rounding;
  for (std::size_t box = 0; box < boxes.count; ++box) {
    std::vector<std::vector<I>> values;
    for (const ir::Instruction& instruction : program.instructions) {
      std::vector<I> value(instruction.size);
      for (std::size_t e = 0; e < value.size(); ++e) {
        value[e] = reference_element(program, instruction, values, boxes, box, e);
      }
      values.push_back(std::move(value));
    }
    for (const ir::Store& store : program.stores) {
      for (std::size_t e = 0; e < values[store.value].size(); ++e) {
        const I got = slots.at(box, store.first + e);
        const I expected = values[store.value][e];
        ASSERT_TRUE(got.neg_lo == expected.neg_lo && got.hi == expected.hi)
            << "box " << box << ", value " << store.value << ", element " << e;
      }
    }
  }
}

void check_random_programs(const std::vector<std::uint32_t>& sizes, int programs,
                           std::size_t most_boxes, Engine engine) {
  for (int seed = 0; seed < programs; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const ir::Program program = random_program(sizes, 20 + seed % 5 * 40, random);
    const auto boxes = random_boxes(program.layout.variables, 1 + random() % most_boxes, random);
    const auto enclosure = make_evaluator<double>(program, engine);
    expect_reference_results(program, boxes, evaluate(*enclosure, boxes));
  }
}

TEST(Tape, ScalarPrograms) { check_random_programs({1}, 200, 150, Engine::Interpreter); }
TEST(Tape, SmallBatches) { check_random_programs({1}, 200, 9, Engine::Interpreter); }
TEST(Tape, CompiledScalarPrograms) { check_random_programs({1}, 10, 20, Engine::Jit); }
TEST(Tape, TensorPrograms) { check_random_programs({1, 3, 8, 301}, 200, 3, Engine::Interpreter); }
TEST(Tape, CompiledTensorPrograms) { check_random_programs({1, 5, 70}, 5, 3, Engine::Jit); }
TEST(Tape, ThreadedTensorPrograms) {
  check_random_programs({1, 50'001, 50'001}, 3, 1, Engine::Interpreter);
}

TEST(Tape, ProductsWithConstantsAreSoundAndTight) {
  Writer writer(2);
  const Value x = writer.region(0);
  const Value y = writer.region(1);
  const std::array factors = {I::point(0.3), I::point(-0.3), I::between(0.1, 0.7),
                              I::between(-0.7, -0.1)};
  for (const I& factor : factors) {
    writer.output(writer.apply(Opcode::MulAdd, writer.constant(factor), x, y));
  }
  const ir::Program program = writer.finish();
  std::mt19937 random(1);
  const auto boxes = random_boxes(2, 500, random);
  const auto slots = evaluate(*make_evaluator<double>(program, Engine::Interpreter), boxes);
  EXPECT_TRUE(same_bits(slots, evaluate(*make_evaluator<double>(program, Engine::Jit), boxes)));

  runtime::WorkingPrecision exact(300);
  runtime::RoundUpward rounding;
  for (std::size_t box = 0; box < boxes.count; ++box) {
    const I a = I::between(boxes.lo[box], boxes.hi[box]);
    const I b = I::between(boxes.lo[boxes.count + box], boxes.hi[boxes.count + box]);
    for (std::size_t f = 0; f < factors.size(); ++f) {
      using runtime::convert;
      const auto truth =
          convert<BigFloat>(a) * convert<BigFloat>(factors[f]) + convert<BigFloat>(b);
      const I plain = a * factors[f] + b;
      const I got = slots.at(box, f);
      ASSERT_TRUE(truth.neg_lo <= got.neg_lo && truth.hi <= got.hi);
      ASSERT_TRUE(got.neg_lo <= plain.neg_lo && got.hi <= plain.hi);
    }
  }
}

TapeBuilder<double> build_tape(const ir::Program& program) {
  const InstructionSet& host = host_instruction_set();
  return {program, host.runtime, host.lanes()};
}

TEST(Tape, FoldsConstants) {
  Writer writer(1);
  Value factor =
      writer.apply(Opcode::Image, writer.add({.opcode = Opcode::Pi}), writer.constant(I::point(0)));
  writer.program.instructions[factor].function = runtime::Elementary::Sqrt;
  factor = writer.apply(Opcode::Neg, factor);
  writer.output(writer.apply(Opcode::Mul, writer.region(0), factor));
  const TapeBuilder<double> built = build_tape(writer.finish());
  std::vector<execute::Op> ops;
  for (const execute::Step& step : built.steps()) ops.push_back(step.op);
  using enum execute::Op;
  EXPECT_EQ(ops, (std::vector{Region, TimesNegated, Store, Constant, StoreFault, End}));
}

TEST(Tape, ReusesMemory) {
  for (const std::uint32_t size : {1, 4096}) {
    Writer writer(size);
    const Value x = writer.region(0, size);
    Value sum = x;
    for (int i = 0; i < 10'000; ++i) {
      sum = writer.apply(Opcode::Add, writer.apply(Opcode::Square, sum), x);
      if (size > 1 && i % 10 == 0) sum = writer.along(Opcode::Gather, sum, size, 0, size, 1);
    }
    writer.output(sum);
    const execute::Tape<double> tape = build_tape(writer.finish()).tape();
    EXPECT_LE(tape.slots, 3);
    EXPECT_LE(tape.shared * tape.lanes, 4 * size);
  }
}

TEST(Tape, RefusesWhatCannotFitInMemory) {
  constexpr std::uint32_t size = 1 << 26;
  Writer writer(1);
  std::vector<Value> tensors(20'000);
  const Value x = writer.region(0);
  for (Value& tensor : tensors) tensor = writer.along(Opcode::Gather, x, size, 0, size, 0);
  Value sum = x;
  for (const Value tensor : tensors) sum = writer.apply(Opcode::Add, sum, tensor);
  writer.output(writer.along(Opcode::Scatter, sum, 1, 0, size, 0));
  EXPECT_THROW(make_evaluator<double>(writer.finish(), Engine::Interpreter), ir::Error);
}

TEST(Tape, ConstantsFollowTheWorkingPrecision) {
  const ir::Rational third = ir::Rational(1) / 3;
  Writer writer(0);
  writer.output(writer.constant(third.to_interval<double>(), third));
  writer.program.tensors = {ir::Data::from({third, third})};
  writer.output(writer.add({.opcode = Opcode::Tensor, .size = 2}));
  const auto enclosure = make_evaluator<BigFloat>(writer.finish(), Engine::Jit);
  EXPECT_FALSE(enclosure->is_compiled());
  for (const int bits : {200, 80, 200}) {
    runtime::WorkingPrecision precision(bits);
    const auto slots = evaluate(*enclosure, Boxes<BigFloat>{.count = 1});
    const auto tightest = third.to_interval<BigFloat>();
    for (std::size_t slot = 0; slot < 3; ++slot) {
      EXPECT_TRUE(slots.lo[slot] == tightest.lo() && slots.hi[slot] == tightest.hi);
    }
  }
}

}  // namespace
}  // namespace abound::codegen
