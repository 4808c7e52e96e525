// The matrix product: the choice of method, and the division into tiles.
#pragma once

#include "runtime/arrays/blocked_product.h"
#include "runtime/arrays/parallel.h"

namespace abound::runtime {
namespace arrays {

// Products with fewer terms go term by term: that is about as fast, and keeps exact results exact.
inline constexpr Index least_blocked_terms = Index{1} << 15;
// Less work than this is not worth waking a thread for.
inline constexpr Index least_threaded_terms = Index{1} << 18;

// The tiles depend on the shape alone, and so the result does not depend on the threads.
template <int N>
struct Tiling {
  ABOUND_INLINE explicit Tiling(const ProductShape& shape)
      : blocked(shape.rows >= 4 && shape.columns >= 4 && shape.inner >= 8 &&
                shape.rows * shape.inner * shape.columns >= least_blocked_terms),
        rows(even_share(shape.rows, max_tile_rows, blocked ? patch_rows : 4)),
        columns(even_share(shape.columns, max_tile_columns, 2 * N)),
        across(divide_up(shape.columns, columns)),
        per_product(divide_up(shape.rows, rows) * across) {}

  ABOUND_INLINE Index scratch_per_worker() const {
    return blocked ? BlockedProduct<N>::scratch_size(rows, columns) : 0;
  }

  bool blocked;
  Index rows;
  Index columns;
  Index across;
  Index per_product;
};

template <int N>
void multiply_tile(const Tile<N>& tile, bool blocked, Bilinear rule, double* scratch) {
  if (blocked) return BlockedProduct<N>(tile, scratch).multiply(rule);
  if (rule == Bilinear::Midrad) return multiply_directly<Bilinear::Midrad>(tile);
  if (rule == Bilinear::Split) return multiply_directly<Bilinear::Split>(tile);
  multiply_directly<Bilinear::Exact>(tile);
}

template <int N>
void multiply_in_tiles(const Interval<Lanes<N>>* a, const Interval<Lanes<N>>* b,
                       Interval<Lanes<N>>* out, const ProductShape& shape, Bilinear rule,
                       void* scratch, const ParallelFor* parallel) {
  Index size = shape.batch * shape.rows * shape.columns;
  if (size == 0) return;
  Tiling<N> tiling(shape);
  if (gives_up(parallel, size * shape.inner)) return;
  if (size * shape.inner < least_threaded_terms) parallel = nullptr;
  for_each_tile(shape.batch * tiling.per_product, parallel, [&](Index number, Index worker) {
    if (gives_up(parallel, tiling.rows * tiling.columns * shape.inner)) return;
    Tile<N> whole = whole_product(a, b, out, shape, number / tiling.per_product);
    Index within = number % tiling.per_product;
    multiply_tile(whole.part(within / tiling.across * tiling.rows,
                             within % tiling.across * tiling.columns, tiling.rows, tiling.columns),
                  tiling.blocked, rule,
                  static_cast<double*>(scratch) + worker * tiling.scratch_per_worker());
  });
  fill_padding(out, size);
}

template <class L>
void multiply_in_loops(const Interval<L>* a, const Interval<L>* b, Interval<L>* out,
                       const ProductShape& shape) {
  for (Index row = 0; row < shape.batch * shape.rows; ++row) {
    const Interval<L>* right = b + row / shape.rows * shape.inner * shape.columns;
    for (Index j = 0; j < shape.columns; ++j) {
      Interval<L> sum = {L(0.0), L(0.0)};
      for (Index k = 0; k < shape.inner; ++k) {
        sum = sum + a[row * shape.inner + k] * right[k * shape.columns + j];
      }
      out[row * shape.columns + j] = sum;
    }
  }
}

}  // namespace arrays

template <class L>
std::int64_t matmul_scratch_bytes(const ProductShape& shape) {
  using namespace arrays;
  if constexpr (lane_count<L> > 1) {
    if (shape.rows == 0 || shape.columns == 0) return 0;
    Tiling<lane_count<L>> tiling(shape);
    return worker_count(shape.batch * tiling.per_product) * tiling.scratch_per_worker() *
           Index{sizeof(double)};
  } else {
    return 0;
  }
}

// `scratch` has matmul_scratch_bytes, aligned to 64, and need not be initialised. `parallel` may be
// null. For BigFloat every rule is the exact one, and runs on the calling thread.
template <class L>
void matmul(const Interval<L>* a, const Interval<L>* b, Interval<L>* out, const ProductShape& shape,
            Bilinear rule, void* scratch, const ParallelFor* parallel) {
  if constexpr (arrays::lane_count<L> > 1) {
    arrays::multiply_in_tiles(a, b, out, shape, rule, scratch, parallel);
  } else {
    arrays::multiply_in_loops(a, b, out, shape);
  }
}

}  // namespace abound::runtime
