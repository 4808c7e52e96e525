// The product of large interval matrices, from one to five real products.
//
// With midpoints m and radii r, every rule encloses a term a b in center +- radius:
//
//   midrad   ma mb                       |ma| rb + ra (|mb| + rb)
//   split    ma mb + minor(a) minor(b)   major(a) rb + ra major(b)
//   auto     the same                    the same - excess(a) excess(b)
//
// (See Plane for the names.) For an a that does not have 0 inside, say a >= 0, the ends of a b are
// ma (mb +- rb) +- ra |mb +- rb|, which is the second line: so that is exact if either factor has
// one sign. If both have 0 inside, it is the paper's sum of products of positive and negative
// parts. The third line, Nguyen and Revol's, writes a as [ma +- |minor(a)|] + [+- excess(a)] and
// multiplies each part exactly. It is never wider than the other two, and at most 1.18 times the
// exact width.
#pragma once

#include "runtime/arrays/real_product.h"

namespace abound::runtime::arrays {

// An operand is thin if in each row (of a) or column (of b) the radii have at most this fraction of
// the midpoints' norm. All rules then agree to first order, and its radii are bounded through norms
// instead of by a product.
inline constexpr double thin_limit = 0x1p-33;
// Norms overestimate when the operands are badly scaled or the result cancels. An entry is computed
// again, term by term, if what they add exceeds this fraction of its magnitude.
inline constexpr double norm_share_limit = 0x1p-22;

// Upper bounds on the Euclidean norms of the rows of a or the columns of b.
template <Index capacity>
struct Norms {
  double mid[capacity];
  double radius[capacity];
  bool thin = true;

  // From sums of squares. The floor lets a bound on rounding cover underflow as well.
  template <class L>
  ABOUND_INLINE void set(Index at, const Ball<L>& squares) {
    L mid_norm = select(squares.mid == L(0.0), L(0.0), max(L(0x1p-480), sqrt_up(squares.mid)));
    L radius_norm = sqrt_up(squares.radius);
    write(mid + at, mid_norm);
    write(radius + at, radius_norm);
    thin = thin && !any(!(radius_norm <= mid_norm * L(thin_limit)));
  }
};

template <int N>
class BlockedProduct {
 public:
  using L = Lanes<N>;

  // In doubles.
  ABOUND_INLINE static Index scratch_size(Index rows, Index columns) {
    return 2 * RealProduct<N>::sums_size(rows, columns) +
           RealProduct<N>::packing_size(rows, columns);
  }

  ABOUND_INLINE BlockedProduct(const Tile<N>& tile, double* scratch)
      : tile_(tile),
        centers_(scratch),
        radii_(centers_ + RealProduct<N>::sums_size(tile.rows, tile.columns)),
        real_(tile, radii_ + RealProduct<N>::sums_size(tile.rows, tile.columns)) {}

  [[gnu::noinline]] void multiply(Bilinear rule) {
    add_center<Plane::Mid, Plane::Mid>();
    for (Index i = 0; i < tile_.rows; ++i) a_.set(i, real_.row_squares(i));
    for (Index j = 0; j < tile_.columns; j += N) b_.set(j, real_.column_squares(j));

    bool both_wide = !a_.thin && !b_.thin;
    if (both_wide && rule == Bilinear::Exact) return multiply_directly<Bilinear::Exact>(tile_);
    if (both_wide && rule != Bilinear::Midrad) {
      add_center<Plane::Minor, Plane::Minor>();
      add_radius<Plane::Major, Plane::Radius>();
      add_radius<Plane::Radius, Plane::Major>();
      if (rule == Bilinear::Auto) add_radius<Plane::MinusExcess, Plane::Excess>();
    } else {
      if (!b_.thin) add_radius<Plane::AbsMid, Plane::Radius>();
      if (!a_.thin) add_radius<Plane::Radius, Plane::Magnitude>();
    }
    finish();
  }

 private:
  template <Plane left, Plane right>
  ABOUND_INLINE void add_center() {
    real_.template add<left, right>(centers_, center_products_++ == 0);
  }
  template <Plane left, Plane right>
  ABOUND_INLINE void add_radius() {
    real_.template add<left, right>(radii_, radius_products_++ == 0);
  }

  // Every operation rounded upward, so both sums are upper bounds. A center's terms went through n
  // roundings each, and so it is at most ((1 + u)^n - 1) times the sum of their magnitudes too
  // high, with u = 2^-52. By Cauchy and Schwarz that sum is at most |ma| |mb| for each product, in
  // norms. One more u covers 2^-1074 for each underflow, as |ma| |mb| is 0 or at least 2^-960. The
  // argument needs finite operands and no overflow, which the test of `size` ensures.
  void finish() {
    const Tile<N> tile = tile_;
    L rounding_share = static_cast<double>(center_products_) *
                       static_cast<double>(real_.roundings(center_products_) + 1) * 0x1.01p-52;
    for (Index i = 0; i < tile.rows; ++i) {
      Ball<L> a = {a_.mid[i], a_.radius[i]};
      for (Index j = 0; j < tile.columns; j += N) {
        Ball<L> b = {read<L>(b_.mid + j), read<L>(b_.radius + j)};
        L b_size = b.mid + b.radius;
        Index at = real_.sum_position(i, j);
        L center = read<L>(centers_ + at);
        L radius = radius_products_ > 0 ? read<L>(radii_ + at) : L(0.0);
        L above = a_.thin ? a.radius * b_size : L(0.0);
        if (b_.thin) above = mul_add(a.mid, b.radius, above);
        L below = mul_add(a.mid * b.mid, rounding_share, above);
        L size = (a.mid + a.radius) * b_size;
        Mask<N> good = size < L(0x1p1000) && below <= (abs(center) + radius) * L(norm_share_limit);

        Interval<L> sum = {(radius + below) - center, (radius + above) + center};
        store(tile.out, tile.out_first + i * tile.stride + j, tile.columns - j, sum);
        if (any(!good)) multiply_strip<Bilinear::Exact, 1>(tile.part(i, j, 1, N));
      }
    }
  }

  Tile<N> tile_;
  double* centers_;
  double* radii_;
  RealProduct<N> real_;
  Index center_products_ = 0;
  Index radius_products_ = 0;
  Norms<max_tile_rows> a_;
  Norms<max_tile_columns> b_;
};

}  // namespace abound::runtime::arrays
