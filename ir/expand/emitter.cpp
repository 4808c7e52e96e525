#include "ir/expand/emitter.h"

#include <algorithm>
#include <bit>

#include "ir/limits.h"
#include "runtime/cancellation.h"

namespace abound::ir {
namespace {

// The index of `item` in `pool`, to which it is added if `equal` finds nothing like it.
template <class Item, class Equal>
std::uint32_t pooled(std::vector<Item>& pool, IndexSet& set, std::uint64_t hash, const Item& item,
                     Equal equal) {
  auto next = static_cast<std::uint32_t>(pool.size());
  auto index = set.find_or_add(hash, next, [&](std::uint32_t i) { return equal(pool[i], item); });
  if (index == next) pool.push_back(item);
  return index;
}

bool is_commutative(Opcode opcode) {
  return opcode == Opcode::Add || opcode == Opcode::Mul || opcode == Opcode::MulAdd;
}

}  // namespace

Emitter::Emitter() {
  program_.instructions.reserve(256);
  program_.constants.reserve(16);
  is_constant_.reserve(256);
  for (double exact : {0.0, 1.0, -1.0}) number(exact);
}

void Emitter::charge(std::size_t steps) {
  runtime::poll(100 * static_cast<std::int64_t>(steps + 1));
  work_ += steps;
  if (work_ > limits::instructions) {
    throw Error("this enclosure takes more than " + std::to_string(limits::instructions) +
                    " interval operations, which is the limit",
                {}, "lower the degree, or use fewer variables");
  }
}

Value Emitter::intern(const Instruction& instruction) {
  charge(1);
  auto [a, b, c] = instruction.operands;
  std::uint64_t kind = std::uint64_t{instruction.index} << 8 | static_cast<int>(instruction.opcode);
  std::uint64_t hash = mix(mix(mix(0, std::uint64_t{a} << 32 | b), c), kind);
  Value value = pooled(program_.instructions, instructions_, hash, instruction, std::equal_to{});
  if (value == is_constant_.size()) {
    auto is_constant = [&](Value v) { return v == no_value || is_constant_[v]; };
    bool is_input = instruction.opcode >= Opcode::Center && instruction.opcode <= Opcode::Given;
    is_constant_.push_back(!is_input && std::ranges::all_of(instruction.operands, is_constant));
  }
  return value;
}

Value Emitter::add_constant(Constant constant) {
  auto equal = [](const Constant& x, const Constant& y) {
    return x.bounds.neg_lo == y.bounds.neg_lo && x.bounds.hi == y.bounds.hi && x.exact == y.exact;
  };
  std::uint64_t hash = constant.exact ? constant.exact->hash() : 0;
  if (constant.bounds.hi != 0) hash ^= std::bit_cast<std::uint64_t>(constant.bounds.hi);
  std::uint32_t index =
      pooled(program_.constants, constants_, mix(mix(0, hash), 0), constant, equal);
  return intern({.opcode = Opcode::Constant, .index = index});
}

Value Emitter::constant(const Rational& number) {
  auto bounds = number.to_interval<double>();
  return bounds.lo() == bounds.hi ? constant(bounds) : add_constant({bounds, number});
}

Value Emitter::constant(runtime::Interval<double> bounds) { return add_constant({bounds, {}}); }

Value Emitter::tensor(const std::shared_ptr<const Data>& data) {
  std::uint64_t hash = mix(0, reinterpret_cast<std::uintptr_t>(data.get()));
  return intern({.opcode = Opcode::Tensor,
                 .index = pooled(program_.tensors, tensors_, hash, data, std::equal_to{}),
                 .size = static_cast<std::uint32_t>(data->lo.size())});
}

Value Emitter::input(Opcode opcode, std::int64_t first, std::int64_t size) {
  return intern({.opcode = opcode,
                 .index = static_cast<std::uint32_t>(first),
                 .size = static_cast<std::uint32_t>(size)});
}

// A copy. The engines ignore the index of a hull, so it can make the instruction unlike any other.
Value Emitter::some_number(Value bounds, std::int64_t count) {
  if (!keeps_numbers_apart_) return bounds;
  bounds = broadcast(bounds, count);
  return intern({.opcode = Opcode::Hull,
                 .index = static_cast<std::uint32_t>(program_.instructions.size()),
                 .size = size(bounds),
                 .operands = {bounds, bounds, no_value}});
}

Value Emitter::emit(Opcode opcode, Value a, Value b, Value c) {
  if (is_commutative(opcode) && a > b) std::swap(a, b);
  return call(opcode, {}, {a, b, c});
}

Value Emitter::call(Opcode opcode, Elementary function, std::array<Value, 3> operands, int degree) {
  std::uint32_t largest = 1;
  for (Value operand : operands) {
    if (operand != no_value) largest = std::max(largest, size(operand));
  }
  return intern({opcode, function, static_cast<std::uint32_t>(degree), largest, operands});
}

Value Emitter::result(Value call, int index) {
  return this->call(Opcode::Result, {}, {call, no_value, no_value}, index);
}

Value Emitter::neg(Value a) {
  if (a == zero) return zero;
  if (a == one || a == minus_one) return a == one ? minus_one : one;
  const Instruction& source = program_.instructions[a];
  return source.opcode == Opcode::Neg ? source.operands[0] : emit(Opcode::Neg, a);
}

Value Emitter::add(Value a, Value b) {
  if (a == zero || b == zero) return a == zero ? b : a;
  return emit(Opcode::Add, a, b);
}

Value Emitter::sub(Value a, Value b) {
  if (a == zero || b == zero) return a == zero ? neg(b) : a;
  return emit(Opcode::Sub, a, b);
}

Value Emitter::mul(Value a, Value b) { return mul_add(a, b, zero); }

Value Emitter::mul_add(Value a, Value b, Value c) {
  if (a > b) std::swap(a, b);
  if (a == zero) return c;
  if (a == one) return add(c, b);
  if (a == minus_one) return sub(c, b);
  // The engines have a cheaper product for a constant, once they have folded it.
  if (c == zero || is_constant_[a] || is_constant_[b]) return add(c, emit(Opcode::Mul, a, b));
  return emit(Opcode::MulAdd, a, b, c);
}

Value Emitter::square(Value a) {
  if (a == zero || a == one) return a;
  return a == minus_one ? one : emit(Opcode::Square, a);
}

Value Emitter::choose(Value test, Value then, Value otherwise) {
  if (test == yes || then == otherwise) return then;
  return test == no ? otherwise : emit(Opcode::IfNonNegative, test, then, otherwise);
}

Value Emitter::blend(Value truth, Value then, Value otherwise) {
  if (truth == one || then == otherwise) return then;
  return truth == zero ? otherwise : emit(Opcode::Blend, truth, then, otherwise);
}

Value Emitter::broadcast(Value a, std::int64_t size) {
  return this->size(a) == size ? a : along(Opcode::Gather, a, straight_walk(0, size, 0), size);
}

Value Emitter::along(Opcode opcode, Value a, const Walk& walk, std::int64_t size) {
  if (opcode != Opcode::Gather) {
    if (a == zero || (size == 1 && step_count(walk) == 1)) return a;
    a = broadcast(a, step_count(walk));
  } else if (const Instruction& source = program_.instructions[a];
             size == 1 && source.opcode == Opcode::Tensor) {
    const Data& data = *program_.tensors[source.index];
    if (!data.exact.empty()) return constant(data.exact[walk.offset]);
    const double lo = data.lo[walk.offset], hi = data.upper()[walk.offset];
    const Value bounds = constant({-lo, hi});
    return lo == hi ? bounds : some_number(bounds);
  } else if (size == source.size && is_contiguous(walk)) {
    return a;
  }
  return intern({.opcode = opcode,
                 .index = add_walk(walk),
                 .size = static_cast<std::uint32_t>(size),
                 .operands = {a, no_value, no_value}});
}

std::uint32_t Emitter::add_walk(const Walk& walk) {
  std::uint64_t hash = mix(mix(mix(0, walk.offset), walk.extent[0]), walk.stride[0]);
  return pooled(program_.walks, walks_, hash, walk, std::equal_to{});
}

Value Emitter::listed(Opcode opcode, Value a, const std::shared_ptr<const Data>& positions,
                      std::int64_t size) {
  if (a == zero || (opcode == Opcode::Take && this->size(a) == 1)) return a;
  const std::int64_t count = std::ssize(positions->lo);
  if (opcode == Opcode::Put) a = broadcast(a, count);
  return intern({.opcode = opcode,
                 .index = add_walk(straight_walk(0, count)),
                 .size = static_cast<std::uint32_t>(size),
                 .operands = {a, tensor(positions), no_value}});
}

Value Emitter::matmul(Value a, Value b, const ProductShape& product) {
  if (a == zero || b == zero) return zero;
  auto [batch, rows, inner, columns] = product;
  a = broadcast(a, batch * rows * inner);
  b = broadcast(b, batch * inner * columns);
  if (program_.products.empty() || program_.products.back() != product) {
    program_.products.push_back(product);
  }
  return intern({.opcode = Opcode::MatMul,
                 .index = static_cast<std::uint32_t>(program_.products.size() - 1),
                 .size = static_cast<std::uint32_t>(batch * rows * columns),
                 .operands = {a, b, no_value}});
}

}  // namespace abound::ir
