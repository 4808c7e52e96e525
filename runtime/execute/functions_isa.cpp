// The elementary functions for doubles.

#include "runtime/execute/function_calls.h"
#include "runtime/execute/isa.h"

namespace abound::runtime::execute {
extern "C" {

#define ABOUND_DEFINE(Kind, kind, Type, name)                                                  \
  void abound_##kind##_##name(const void* center, const void* range, const void* parameter,    \
                              int degree, void* results) {                                     \
    call_elementary<functions::Type, CallKind::Kind, Native>(center, range, parameter, degree, \
                                                             results);                         \
  }
#define ABOUND_DEFINE_ALL(Type, name) ABOUND_CALL_KINDS(ABOUND_DEFINE, Type, name)
ABOUND_FUNCTIONS(ABOUND_DEFINE_ALL)

#define ABOUND_ENTRY(Kind, kind, name) abound_##kind##_##name,
#define ABOUND_ENTRIES(Type, name) ABOUND_CALL_KINDS(ABOUND_ENTRY, name)
extern const FunctionCall ABOUND_TABLE(functions)[] = {ABOUND_FUNCTIONS(ABOUND_ENTRIES)};
}
}  // namespace abound::runtime::execute
