// The matrix product term by term in interval arithmetic. Exact results stay exact.
#pragma once

#include "runtime/arrays/walks.h"

namespace abound::runtime::arrays {

// A rectangle of one product's result, with the elements at which its parts begin.
template <int N>
struct Tile {
  const Interval<Lanes<N>>* a;
  const Interval<Lanes<N>>* b;
  Interval<Lanes<N>>* out;
  Index a_first;
  Index b_first;
  Index out_first;
  Index rows;
  Index columns;
  Index inner;   // Also the length of a row of a.
  Index stride;  // The length of a row of b and of out.

  ABOUND_INLINE Tile part(Index row, Index column, Index height, Index width) const {
    return {a,
            b,
            out,
            a_first + row * inner,
            b_first + column,
            out_first + row * stride + column,
            smaller(height, rows - row),
            smaller(width, columns - column),
            inner,
            stride};
  }
};

// All of product number `which` of a batch.
template <int N>
ABOUND_INLINE Tile<N> whole_product(const Interval<Lanes<N>>* a, const Interval<Lanes<N>>* b,
                                    Interval<Lanes<N>>* out, const ProductShape& shape,
                                    Index which) {
  return {.a = a,
          .b = b,
          .out = out,
          .a_first = which * shape.rows * shape.inner,
          .b_first = which * shape.inner * shape.columns,
          .out_first = which * shape.rows * shape.columns,
          .rows = shape.rows,
          .columns = shape.columns,
          .inner = shape.inner,
          .stride = shape.columns};
}

template <class L>
struct Ball {
  L mid;
  L radius;
};

// `mid` is at least the true midpoint, so the lower end is the farther one. The radius of an
// unbounded interval is infinite or NaN.
template <class L>
ABOUND_INLINE Ball<L> to_ball(const Interval<L>& x) {
  L mid = mul_add(x.hi, L(0.5), x.neg_lo * L(-0.5));
  return {mid, mid + x.neg_lo};
}

// Each bilinear rule is a sum of enclosures of single products.
template <Bilinear rule, class L>
ABOUND_INLINE Interval<L> product_by(const Interval<L>& a, const Interval<L>& b) {
  if constexpr (rule == Bilinear::Midrad) {
    Ball<L> x = to_ball(a);
    Ball<L> y = to_ball(b);
    L radius = mul_add(abs(x.mid), y.radius, x.radius * (abs(y.mid) + y.radius));
    Interval<L> product = {mul_add(-x.mid, y.mid, radius), mul_add(x.mid, y.mid, radius)};
    auto bounded = is_bounded(product);
    return any(!bounded) ? select(bounded, product, a * b) : product;
  } else if constexpr (rule == Bilinear::Split) {
    // Of the four products of positive and negative parts at each end, at most one is not 0, unless
    // both factors have 0 inside.
    auto inside = min(min(a.neg_lo, a.hi), min(b.neg_lo, b.hi)) > L(0.0);
    Interval<L> sums = {mul_add(a.neg_lo, b.hi, a.hi * b.neg_lo),
                        mul_add(a.neg_lo, b.neg_lo, a.hi * b.hi)};
    return select(inside, sums, a * b);
  } else {
    return a * b;
  }
}

// A tile of `height` rows and at most N columns, with a lane for each column.
template <Bilinear rule, int height, int N>
[[gnu::noinline]] void multiply_strip(const Tile<N>& tile) {
  Interval<Lanes<N>> sums[height] = {};
  for (Index k = 0; k < tile.inner; ++k) {
    Interval<Lanes<N>> b = load(tile.b, tile.b_first + k * tile.stride, tile.columns);
#pragma unroll
    for (int i = 0; i < height; ++i) {
      Interval<double> a = element(tile.a, tile.a_first + i * tile.inner + k);
      sums[i] = sums[i] + product_by<rule>(b, splat<N>(a));
    }
  }
#pragma unroll
  for (int i = 0; i < height; ++i) {
    store(tile.out, tile.out_first + i * tile.stride, tile.columns, sums[i]);
  }
}

// A matrix times a vector, with the lanes along the inner dimension.
template <Bilinear rule, int N>
[[gnu::noinline]] void multiply_vector(const Tile<N>& tile) {
  for (Index i = 0; i < tile.rows; ++i) {
    Interval<Lanes<N>> sum = {0.0, 0.0};
    for_each_block(tile.a, tile.a_first + i * tile.inner, tile.inner,
                   [&](Index k, const Interval<Lanes<N>>& a) __attribute__((always_inline)) {
                     sum =
                         sum + product_by<rule>(a, load(tile.b, tile.b_first + k, tile.inner - k));
                   });
    set_element(tile.out, tile.out_first + i, combine_lanes<Sum>(sum));
  }
}

template <Bilinear rule, int N>
void multiply_directly(const Tile<N>& tile) {
  if (tile.stride == 1) return multiply_vector<rule>(tile);
  constexpr int height = 4;
  for (Index j = 0; j < tile.columns; j += N) {
    Index i = 0;
    for (; i + height <= tile.rows; i += height) {
      multiply_strip<rule, height>(tile.part(i, j, height, N));
    }
    for (; i < tile.rows; ++i) multiply_strip<rule, 1>(tile.part(i, j, 1, N));
  }
}

}  // namespace abound::runtime::arrays
