// For the files that are compiled once for each instruction set, with ABOUND_ISA as its name.
//
// Each becomes machine code in the executable, where only its table stays visible, and bitcode,
// where the code generator finds the functions with C names.
#pragma once

#include "runtime/lanes.h"

#define ABOUND_JOIN_TABLE(isa, part) abound_table_##isa##_##part
#define ABOUND_TABLE_OF(isa, part) ABOUND_JOIN_TABLE(isa, part)
#define ABOUND_TABLE(part) ABOUND_TABLE_OF(ABOUND_ISA, part)

namespace abound::runtime::execute {

using Native = Lanes<cpu::native_width>;

}  // namespace abound::runtime::execute
