// The parameters of the array operations, which the IR and the engines share.
#pragma once

#include <cstdint>

namespace abound::runtime {

// A walk over a flat array. Step (i0, i1, ...), taken in row-major order with i_d < extent[d], is
// at offset + sum of i_d * stride[d]. Slices, transposes, broadcasts and a convolution's patches
// are all gathers along a walk; sums, padding and concatenation are scatters.
struct Walk {
  static constexpr int max_rank = 8;

  std::int64_t offset = 0;
  std::int64_t rank = 0;
  std::int64_t extent[max_rank] = {};
  std::int64_t stride[max_rank] = {};

  bool operator==(const Walk&) const = default;
};

// `batch` products of a rows x inner by an inner x columns matrix, all row-major.
struct ProductShape {
  std::int64_t batch = 1;
  std::int64_t rows = 1;
  std::int64_t inner = 1;
  std::int64_t columns = 1;

  bool operator==(const ProductShape&) const = default;
};

// The paper's rules for a product of interval matrices. `Auto` is the default choice among them.
enum class Bilinear : std::uint8_t { Auto, Exact, Midrad, Split };

}  // namespace abound::runtime
