// The threads that large tensor operations run on.
#pragma once

#include "runtime/execute/tape.h"

namespace abound::codegen {

// Those of oneTBB.
extern const runtime::ParallelFor threads;

}  // namespace abound::codegen
