#include "codegen/engines/big_runtime.h"
#include "runtime/execute/across_elements.h"
#include "runtime/execute/array_calls.h"

namespace abound::runtime::execute {

// With one lane, a box at a time is all there is.
const Executor<BigFloat> big_float_executor = {
    .lanes = 1, .across_elements = run_across_elements<BigFloat>, .call = call_once<BigFloat>};

#define ABOUND_ENTRY(Kind, name) call_array<ArrayKind::Kind, BigFloat>,
const ArrayCall big_float_arrays[] = {ABOUND_ARRAY_KINDS(ABOUND_ENTRY)};
#undef ABOUND_ENTRY

}  // namespace abound::runtime::execute
