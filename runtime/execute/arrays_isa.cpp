// The array operations for doubles.

#include "runtime/execute/array_calls.h"
#include "runtime/execute/isa.h"

namespace abound::runtime::execute {
extern "C" {

#define ABOUND_DEFINE(Kind, name)                                                    \
  void abound_##name(const ArrayTask& task, const void* a, const void* b, void* out, \
                     void* scratch, const ParallelFor* threads) {                    \
    call_array<ArrayKind::Kind, Native>(task, a, b, out, scratch, threads);          \
  }
ABOUND_ARRAY_KINDS(ABOUND_DEFINE)

#define ABOUND_ENTRY(Kind, name) abound_##name,
extern const ArrayCall ABOUND_TABLE(arrays)[] = {ABOUND_ARRAY_KINDS(ABOUND_ENTRY)};
}
}  // namespace abound::runtime::execute
