// The executor's tables for BigFloat.
#pragma once

#include "runtime/big_float.h"
#include "runtime/execute/tape.h"

namespace abound::runtime::execute {

extern const Executor<BigFloat> big_float_executor;
extern const ArrayCall big_float_arrays[];
extern const FunctionCall big_float_functions[];

}  // namespace abound::runtime::execute
