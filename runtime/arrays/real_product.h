// A cache-blocked, register-tiled product of real matrices that are derived from interval ones.
// It rounds as the thread does, which a BLAS does not promise.
#pragma once

#include "runtime/arrays/direct_product.h"

namespace abound::runtime::arrays {

// A real number made from an interval's midpoint m and radius r.
enum class Plane : std::uint8_t {
  Mid,
  Radius,
  AbsMid,
  Magnitude,    // |m| + r, rounded up.
  Minor,        // min(|m|, r) with the sign of m.
  Major,        // max(|m|, r).
  Excess,       // max(r - |m|, 0), rounded toward 0.
  MinusExcess,  // Its negative.
};

template <class L>
ABOUND_INLINE L plane_of(Plane plane, const Interval<L>& x) {
  auto [m, r] = to_ball(x);
  if (plane == Plane::Mid) return m;
  if (plane == Plane::Radius) return r;
  if (plane == Plane::AbsMid) return abs(m);
  if (plane == Plane::Magnitude) return abs(m) + r;
  if (plane == Plane::Minor) return max(min(m, r), -r);
  if (plane == Plane::Major) return max(abs(m), r);
  L minus_excess = min(abs(m) - r, L(0.0));
  return plane == Plane::Excess ? -minus_excess : minus_excess;
}

// The sums of a patch of patch_rows x 2N results stay in registers, a strip of b in the first-level
// cache and a block of a in the second.
inline constexpr int patch_rows = 6;
inline constexpr Index max_tile_rows = 132;
inline constexpr Index max_tile_columns = 256;
inline constexpr Index max_depth = 256;
// Not a power of 2, which would put a patch's rows in the same cache sets.
inline constexpr Index packed_row_length = max_depth + 8;

// The least length, a multiple of `step`, that cuts `extent` into as few parts as `limit` does.
ABOUND_INLINE constexpr Index even_share(Index extent, Index limit, Index step) {
  return round_up(divide_up(extent, divide_up(extent, limit)), step);
}

// Holds the sums of a tile and the packed blocks that are being multiplied.
template <int N>
class RealProduct {
 public:
  using L = Lanes<N>;
  static constexpr int patch_columns = 2 * N;

  // In doubles. Both are multiples of 8.
  ABOUND_INLINE static Index sums_size(Index rows, Index columns) {
    return round_up(rows, patch_rows) * round_up(columns, patch_columns);
  }
  ABOUND_INLINE static Index packing_size(Index rows, Index columns) {
    return round_up(rows, patch_rows) * packed_row_length +
           round_up(columns, patch_columns) * max_depth;
  }

  ABOUND_INLINE RealProduct(const Tile<N>& tile, double* packing)
      : tile_(tile),
        padded_rows_(round_up(tile.rows, patch_rows)),
        depth_(even_share(tile.inner, max_depth, N)),
        packed_a_(packing),
        packed_b_(packing + padded_rows_ * packed_row_length) {}

  // Where the N sums of a row from column j on are, for j a multiple of N.
  ABOUND_INLINE Index sum_position(Index i, Index j) const {
    return (j & -patch_columns) * padded_rows_ + i * patch_columns + (j & N);
  }

  // The most roundings that a term goes through when `products` products are added up.
  ABOUND_INLINE Index roundings(Index products) const {
    return 1 + depth_ + products * divide_up(tile_.inner, depth_);
  }

  // Adds left(a) right(b) to `sums`, or sets them to it if it is the `first` product.
  [[gnu::noinline]] void add(Plane left, Plane right, double* sums, bool first) const {
    for (Index k = 0; k < tile_.inner; k += depth_) {
      Index depth = smaller(depth_, tile_.inner - k);
      pack_a(left, k, depth);
      pack_b(right, k, depth);
      for (Index j = 0; j < tile_.columns; j += patch_columns) {
        for (Index i = 0; i < padded_rows_; i += patch_rows) {
          multiply_patch(packed_a_ + i * packed_row_length, packed_b_ + j * depth, depth,
                         sums + sum_position(i, j), first && k == 0);
        }
      }
    }
  }

 private:
  // The rows that pad the last patch repeat the last row.
  ABOUND_INLINE void pack_a(Plane plane, Index start, Index depth) const {
    const Tile<N> tile = tile_;
    for (Index i = 0; i < padded_rows_; ++i) {
      Index from = tile.a_first + smaller(i, tile.rows - 1) * tile.inner + start;
      double* to = packed_a_ + i * packed_row_length;
      for (Index k = 0; k < depth; k += N) {
        write(to + k, plane_of(plane, load(tile.a, from + k, depth - k)));
      }
    }
  }

  // Each strip of patch_columns columns is contiguous.
  ABOUND_INLINE void pack_b(Plane plane, Index start, Index depth) const {
    const Tile<N> tile = tile_;
    for (Index k = 0; k < depth; ++k) {
      Index from = tile.b_first + (start + k) * tile.stride;
      double* to = packed_b_ + k * patch_columns;
      for (Index j = 0; j < round_up(tile.columns, patch_columns); j += N) {
        Index count = tile.columns - j;
        write(to + (j & -patch_columns) * depth + (j & N),
              count > 0 ? plane_of(plane, load(tile.b, from + j, count)) : L(0.0));
      }
    }
  }

  ABOUND_INLINE static void multiply_patch(const double* a, const double* b, Index depth,
                                           double* sums, bool overwrite) {
    L patch[patch_rows][2] = {};
#pragma unroll 2
    for (Index k = 0; k < depth; ++k) {
      L left = read<L>(b + k * patch_columns);
      L right = read<L>(b + k * patch_columns + N);
#pragma unroll
      for (int i = 0; i < patch_rows; ++i) {
        L factor = a[i * packed_row_length + k];
        patch[i][0] = mul_add(factor, left, patch[i][0]);
        patch[i][1] = mul_add(factor, right, patch[i][1]);
      }
    }
#pragma unroll
    for (int i = 0; i < 2 * patch_rows; ++i) {
      L sum = patch[i / 2][i % 2];
      write(sums + i * N, overwrite ? sum : sum + read<L>(sums + i * N));
    }
  }

  Tile<N> tile_;
  Index padded_rows_;
  Index depth_;
  double* packed_a_;
  double* packed_b_;
};

}  // namespace abound::runtime::arrays
