// Appends instructions to a lowered program, sharing equal ones and skipping trivial ones.
#pragma once

#include "ir/index_set.h"
#include "ir/program.h"

namespace abound::ir {

class Emitter {
 public:
  Emitter();

  // Exactly 0, 1 and -1.
  static constexpr Value zero = 0;
  static constexpr Value one = 1;
  static constexpr Value minus_one = 2;
  // A program has no booleans and no branches, since each lane of a vector may decide differently.
  // A test is an interval, and passes if none of it is negative. With 0 for yes and -1 for no, the
  // sum of several tests passes only if each does.
  static constexpr Value yes = zero;
  static constexpr Value no = minus_one;

  Value constant(const Rational& number);
  Value constant(runtime::Interval<double> bounds);
  Value number(double exact) { return constant(runtime::Interval<double>::point(exact)); }
  Value tensor(const std::shared_ptr<const Data>& data);
  // Pi, Center, Region or Given.
  Value input(Opcode opcode, std::int64_t first = 0, std::int64_t size = 1);

  // For numbers of which only these bounds are known. Two with the same bounds may share a value,
  // unless `keep_numbers_apart` came first, for a method that lets equal values cancel.
  Value some_number(Value bounds, std::int64_t count = 1);
  void keep_numbers_apart() { keeps_numbers_apart_ = true; }

  Value emit(Opcode opcode, Value a, Value b = no_value, Value c = no_value);
  Value neg(Value a);
  Value add(Value a, Value b);
  Value sub(Value a, Value b);
  Value mul(Value a, Value b);
  Value mul_add(Value a, Value b, Value c);
  Value square(Value a);
  Value intersect(Value a, Value b) { return a == b ? a : emit(Opcode::Intersect, a, b); }
  // `then` where the test passes.
  Value choose(Value test, Value then, Value otherwise);

  // The same by a truth, as runtime/operations.h has them: the hull where that is in doubt.
  Value blend(Value truth, Value then, Value otherwise);
  Value whole() { return constant(runtime::Interval<double>::whole()); }

  // Outside, Image, Derivatives or Enclose.
  Value call(Opcode opcode, Elementary function, std::array<Value, 3> operands, int degree = 0);
  Value result(Value call, int index);

  // A value of size 1 repeated, or the value itself.
  Value broadcast(Value a, std::int64_t size);
  // Gather, Scatter or ScatterMax. `a` has the size that the walk needs, or size 1.
  Value along(Opcode opcode, Value a, const Walk& walk, std::int64_t size);
  // Take or Put, with at least two positions.
  Value listed(Opcode opcode, Value a, const std::shared_ptr<const Data>& positions,
               std::int64_t size);
  // The greatest element, as a scalar.
  Value greatest(Value a) { return along(Opcode::ScatterMax, a, straight_walk(0, size(a), 0), 1); }
  Value matmul(Value a, Value b, const ProductShape& product);

  // Counts work that emits nothing against the limit on instructions.
  void charge(std::size_t steps);
  std::uint32_t size(Value a) const { return program_.instructions[a].size; }
  Program& program() { return program_; }

 private:
  Value intern(const Instruction& instruction);
  Value add_constant(Constant constant);
  std::uint32_t add_walk(const Walk& walk);

  Program program_;
  std::vector<std::uint8_t> is_constant_;
  IndexSet instructions_;
  IndexSet constants_;
  IndexSet tensors_;
  IndexSet walks_;
  std::size_t work_ = 0;
  bool keeps_numbers_apart_ = false;
};

}  // namespace abound::ir
