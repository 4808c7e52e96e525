// Arrays in NumPy's .npz format, which `load` reads back.
#pragma once

#include <span>
#include <string>

#include "ir/function.h"

namespace abound::frontend {

struct NamedArray {
  std::string name;
  ir::Shape shape;
  std::span<const double> values;  // Row-major.
};

// The bytes of an uncompressed .npz file. Throws ir::Error past 4 GiB or 65,535 arrays.
std::string npz_bytes(std::span<const NamedArray> arrays);

}  // namespace abound::frontend
