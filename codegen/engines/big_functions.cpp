#include "codegen/engines/big_runtime.h"
#include "runtime/execute/function_calls.h"

namespace abound::runtime::execute {

#define ABOUND_ENTRY(Kind, kind, Type) call_elementary<functions::Type, CallKind::Kind, BigFloat>,
#define ABOUND_ENTRIES(Type, name) ABOUND_CALL_KINDS(ABOUND_ENTRY, Type)
const FunctionCall big_float_functions[] = {ABOUND_FUNCTIONS(ABOUND_ENTRIES)};
#undef ABOUND_ENTRY
#undef ABOUND_ENTRIES

}  // namespace abound::runtime::execute
