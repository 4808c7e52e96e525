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

template <Plane plane, class L>
ABOUND_INLINE L plane_of(const Ball<L>& x) {
  auto [m, r] = x;
  if (plane == Plane::Mid) return m;
  if (plane == Plane::Radius) return r;
  if (plane == Plane::AbsMid) return abs(m);
  if (plane == Plane::Magnitude) return abs(m) + r;
  if (plane == Plane::Minor) return max(min(m, r), -r);
  if (plane == Plane::Major) return max(abs(m), r);
  L minus_excess = min(abs(m) - r, L(0.0));
  return plane == Plane::Excess ? -minus_excess : minus_excess;
}

template <class L>
ABOUND_INLINE Ball<L> add_squares(const Ball<L>& sums, const Ball<L>& x) {
  return {mul_add(x.mid, x.mid, sums.mid), mul_add(x.radius, x.radius, sums.radius)};
}

// The sums of a patch of patch_rows x 2N results stay in registers, a strip of b in the first-level
// cache and a block of a in the second.
inline constexpr int patch_rows = 6;
inline constexpr Index max_tile_rows = 132;
inline constexpr Index max_tile_columns = 256;
inline constexpr Index max_depth = 256;
// A cache line between packed rows and strips keeps them out of each other's cache sets.
inline constexpr Index skew = 8;
inline constexpr Index packed_row_length = max_depth + skew;

// The least length, a multiple of `step`, that cuts `extent` into as few parts as `limit` does.
ABOUND_INLINE constexpr Index even_share(Index extent, Index limit, Index step) {
  return round_up(divide_up(extent, divide_up(extent, limit)), step);
}

// Multiplies planes of a tile's operands, block by block. The caller has the memory for the packed
// blocks and for the sums.
template <int N>
class RealProduct {
 public:
  using L = Lanes<N>;
  static constexpr int patch_columns = 2 * N;
  static constexpr Index strip_size = max_depth * patch_columns + skew;

  // In doubles. Both are multiples of 8.
  ABOUND_INLINE static Index sums_size(Index rows, Index columns) {
    return round_up(rows, patch_rows) * round_up(columns, patch_columns);
  }
  ABOUND_INLINE static Index packing_size(Index rows, Index columns) {
    return round_up(rows, patch_rows) * packed_row_length +
           divide_up(columns, patch_columns) * strip_size;
  }

  ABOUND_INLINE RealProduct(const Tile<N>& tile, double* packing)
      : tile_(tile),
        padded_rows_(round_up(tile.rows, patch_rows)),
        depth_(even_share(tile.inner, max_depth, N)),
        packed_a_(packing),
        packed_b_(packing + padded_rows_ * packed_row_length) {
    for (Index i = 0; i < padded_rows_; ++i) row_squares_[i] = {0.0, 0.0};
    for (Index j = 0; j < tile.columns; j += N) column_squares_[j / N] = {0.0, 0.0};
  }

  // The sums of the squared midpoints and radii of a row of a, and of N columns of b. They are
  // gathered while Plane::Mid is packed, which saves a pass over memory.
  ABOUND_INLINE Ball<double> row_squares(Index i) const {
    Ball<double> total = {0.0, 0.0};
#pragma unroll
    for (int j = 0; j < N; ++j) {
      total = {total.mid + row_squares_[i].mid.v[j], total.radius + row_squares_[i].radius.v[j]};
    }
    return total;
  }
  ABOUND_INLINE Ball<L> column_squares(Index j) const { return column_squares_[j / N]; }

  // Where the N sums of a row from column j on are, for j a multiple of N.
  ABOUND_INLINE Index sum_position(Index i, Index j) const {
    return (j & -patch_columns) * padded_rows_ + i * patch_columns + (j & N);
  }

  // The most roundings that a term goes through when `products` products are added up.
  ABOUND_INLINE Index roundings(Index products) const {
    return 1 + depth_ + products * divide_up(tile_.inner, depth_);
  }

  // Adds left(a) right(b) to `sums`, or sets them to it if it is the `first` product.
  template <Plane left, Plane right>
  ABOUND_INLINE void add(double* sums, bool first) {
    for (Index k = 0; k < tile_.inner; k += depth_) {
      Index depth = smaller(depth_, tile_.inner - k);
      pack_a<left>(k, depth);
      pack_b<right>(k, depth);
      multiply_packed(depth, sums, first && k == 0);
    }
  }

 private:
  // The rows that pad the last patch repeat the last row.
  template <Plane plane>
  [[gnu::noinline]] void pack_a(Index start, Index depth) {
    for (Index i = 0; i < padded_rows_; ++i) {
      Index from = tile_.a_first + smaller(i, tile_.rows - 1) * tile_.inner + start;
      double* to = packed_a_ + i * packed_row_length;
      Ball<L> squares = row_squares_[i];
      for_each_block(tile_.a, from, depth,
                     [&](Index k, const Interval<L>& x) __attribute__((always_inline)) {
                       Ball<L> ball = to_ball(x);
                       write(to + k, plane_of<plane>(ball));
                       if constexpr (plane == Plane::Mid) squares = add_squares(squares, ball);
                     });
      row_squares_[i] = squares;
    }
  }

  // Each strip of patch_columns columns is contiguous, and the last is padded with zeros.
  template <Plane plane>
  [[gnu::noinline]] void pack_b(Index start, Index depth) {
    for (Index k = 0; k < depth; ++k) {
      Index from = tile_.b_first + (start + k) * tile_.stride;
      double* to = packed_b_ + k * patch_columns;
      write(to + (tile_.columns - 1) / patch_columns * strip_size + N, L(0.0));
      for_each_block(tile_.b, from, tile_.columns,
                     [&](Index j, const Interval<L>& x) __attribute__((always_inline)) {
                       Ball<L> ball = to_ball(x);
                       write(to + j / patch_columns * strip_size + (j & N), plane_of<plane>(ball));
                       if constexpr (plane == Plane::Mid) {
                         column_squares_[j / N] = add_squares(column_squares_[j / N], ball);
                       }
                     });
    }
  }

  [[gnu::noinline]] void multiply_packed(Index depth, double* sums, bool overwrite) const {
    for (Index j = 0; j < tile_.columns; j += patch_columns) {
      for (Index i = 0; i < padded_rows_; i += patch_rows) {
        multiply_patch(packed_a_ + i * packed_row_length,
                       packed_b_ + j / patch_columns * strip_size, depth, sums + sum_position(i, j),
                       overwrite);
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
  Ball<L> row_squares_[max_tile_rows];
  Ball<L> column_squares_[max_tile_columns / N];
};

}  // namespace abound::runtime::arrays
