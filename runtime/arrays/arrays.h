// The array instructions of a lowered program, for L = Lanes<N> and BigFloat: gather, scatter,
// scatter_max, take, put and matmul. elements.h describes the layout. A result overlaps no operand.
#pragma once

#include "runtime/arrays/matmul.h"
#include "runtime/arrays/positions.h"
#include "runtime/arrays/walks.h"
