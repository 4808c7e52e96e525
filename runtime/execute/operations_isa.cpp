// The elementwise operations, one function each, for the code generator to inline.
//
// Each takes its operands' ends as separate vectors, which keeps them out of memory, and has no
// branch. Its only stores are those of its result.

#include "runtime/operations.h"

#include "runtime/execute/constant_products.h"
#include "runtime/execute/isa.h"

namespace abound::runtime::execute {

#define ABOUND_PARAMETERS_1 Native a0, Native a1
#define ABOUND_PARAMETERS_2 ABOUND_PARAMETERS_1, Native b0, Native b1
#define ABOUND_PARAMETERS_3 ABOUND_PARAMETERS_2, Native c0, Native c1
#define ABOUND_ARGUMENTS_1 {a0, a1}
#define ABOUND_ARGUMENTS_2 \
  ABOUND_ARGUMENTS_1, { b0, b1 }
#define ABOUND_ARGUMENTS_3 \
  ABOUND_ARGUMENTS_2, { c0, c1 }

#define ABOUND_DEFINE(name, expression, ...)                                  \
  extern "C" void abound_op_##name(Native* neg_lo, Native* hi, __VA_ARGS__) { \
    const Interval<Native> result = expression;                               \
    neg_lo->v = result.neg_lo.v;                                              \
    hi->v = result.hi.v;                                                      \
  }

#define ABOUND_OPERATION(Enumerator, name, arity) \
  ABOUND_DEFINE(name, Operations<Native>::name(ABOUND_ARGUMENTS_##arity), ABOUND_PARAMETERS_##arity)
ABOUND_OPERATIONS(ABOUND_OPERATION)

#define ABOUND_PRODUCT(Enumerator, name, arity)                                           \
  ABOUND_DEFINE(name, ConstantProducts<Native>::name(ABOUND_ARGUMENTS_##arity, {k0, k1}), \
                ABOUND_PARAMETERS_##arity, Native k0, Native k1)
ABOUND_CONSTANT_PRODUCTS(ABOUND_PRODUCT)

}  // namespace abound::runtime::execute
