// Finds the places where a function is 0/0, 0 * inf or inf - inf as written, and yet is smooth.
//
// Near a point a of some value u, the pivot, put t = u - a. Each value that depends on the
// variables through u alone is w/t^p for a smooth w. Where exact arithmetic shows that w starts
// with t^m, that cancels. A value that is left with p = 0 has a removable singularity.
#pragma once

#include <map>

#include "ir/function.h"

namespace abound::ir {

// How a node's w follows from those of its operands.
struct Cancellation {
  // Powers of t by which to multiply before the operation: the first operand, then the second.
  // A negative one divides.
  std::array<int, 2> before = {};
  int after = 0;  // The same for its result.
  // The node is a^b with a pole in b. The operation is then log(a) * b, and exp follows at the end.
  bool is_exponential = false;
};

struct Removable {
  Value pivot;
  Function point;                       // Of no variables.
  std::map<Value, Cancellation> steps;  // From the pivot to the value, which is the last.
  int lost_degrees;                     // How many more the pivot's series needs than the value's.
};

// By the value that has them.
using Removables = std::multimap<Value, Removable>;

// Not every one is found: the points are guesses, and the work is bounded.
Removables find_removables(const Function& function);

// The same function, with the factors of each quotient grouped by what they depend on, so that
// y*sin(x)/x has sin(x)/x in it. Nothing if no quotient has such groups.
std::optional<Function> regroup_quotients(const Function& function);

}  // namespace abound::ir
