// The instruction sets of x86-64. CMakeLists.txt has the flags of each.

#include "codegen/engines/instruction_set.h"

#define ABOUND_DECLARE_BITCODE(isa, part) \
  extern "C" const char abound_bitcode_##isa##_##part[], abound_bitcode_##isa##_##part##_end[];
#define ABOUND_BITCODE(isa, part) \
  std::string_view(abound_bitcode_##isa##_##part, abound_bitcode_##isa##_##part##_end)

#define ABOUND_DECLARE(isa)                                                 \
  extern "C" const execute::Executor<double> abound_table_##isa##_executor; \
  extern "C" const execute::FunctionCall abound_table_##isa##_functions[];  \
  extern "C" const execute::ArrayCall abound_table_##isa##_arrays[];        \
  ABOUND_DECLARE_BITCODE(isa, operations)                                   \
  ABOUND_DECLARE_BITCODE(isa, executor)                                     \
  ABOUND_DECLARE_BITCODE(isa, functions)                                    \
  ABOUND_DECLARE_BITCODE(isa, arrays)

#define ABOUND_DESCRIBE(isa, features, runs_here)                                                \
  InstructionSet {                                                                               \
    #isa, features, runs_here,                                                                   \
        {&abound_table_##isa##_executor, abound_table_##isa##_functions,                         \
         abound_table_##isa##_arrays},                                                           \
        ABOUND_BITCODE(isa, operations), {                                                       \
      ABOUND_BITCODE(isa, executor), ABOUND_BITCODE(isa, functions), ABOUND_BITCODE(isa, arrays) \
    }                                                                                            \
  }

namespace abound::codegen {

ABOUND_DECLARE(sse2)
ABOUND_DECLARE(avx2)
ABOUND_DECLARE(avx512)

std::span<const InstructionSet> instruction_sets() {
  static const InstructionSet sets[] = {
#ifdef ABOUND_WITH_sse2
      ABOUND_DESCRIBE(sse2, "+64bit", true),
#endif
#ifdef ABOUND_WITH_avx2
      ABOUND_DESCRIBE(avx2, "+64bit,+avx2,+fma",
                      __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")),
#endif
#ifdef ABOUND_WITH_avx512
      ABOUND_DESCRIBE(avx512, "+64bit,+avx512f,+avx512dq,+avx512vl,+evex512",
                      __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512vl")),
#endif
  };
  return sets;
}

}  // namespace abound::codegen
