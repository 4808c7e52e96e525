// The names under which the runtime's bitcode defines its functions.
#pragma once

#include "runtime/execute/tape.h"

namespace abound::codegen::symbols {

// By execute::Op.
#define ABOUND_NAME(Enumerator, name, arity) "abound_op_" #name,
inline constexpr const char* operations[] = {ABOUND_OPERATIONS(ABOUND_NAME)
                                                 ABOUND_CONSTANT_PRODUCTS(ABOUND_NAME)};
#undef ABOUND_NAME

// By execute::callee.
#define ABOUND_NAME(Kind, kind, name) "abound_" #kind "_" #name,
#define ABOUND_NAMES(Type, name) ABOUND_CALL_KINDS(ABOUND_NAME, name)
inline constexpr const char* functions[] = {ABOUND_FUNCTIONS(ABOUND_NAMES)};
#undef ABOUND_NAMES
#undef ABOUND_NAME

// By execute::ArrayKind.
#define ABOUND_NAME(Kind, name) "abound_" #name,
inline constexpr const char* arrays[] = {ABOUND_ARRAY_KINDS(ABOUND_NAME)};
#undef ABOUND_NAME

inline constexpr const char* across_boxes = "abound_across_boxes";
inline constexpr const char* padded = "abound_padded";
inline constexpr const char* across_elements = "abound_across_elements";
inline constexpr const char* kernel = "abound_kernel";
inline constexpr const char* kernel_batch = "abound_kernel_batch";

// These two are in the process, and not in the bitcode.
inline constexpr const char* threads = "abound_threads";
inline constexpr const char* residents = "abound_residents";

}  // namespace abound::codegen::symbols
