// Linear maps between flat tensors, and the matrices that they act on.
#pragma once

#include "ir/expand/emitter.h"

namespace abound::ir::relax {

// Its factor is an interval that holds the true one.
struct LinearMap {
  enum class Kind : std::uint8_t { Scale, Gather, Scatter, Take, Put, Product };
  // A product takes x[batch, before, in, after] to y[batch, before, out, after]. Its factor is laid
  // out as [batch, out, in], or as [batch, in, out] if it is flipped.
  struct Axes {
    std::int64_t batch = 1, before = 1, out = 1, in = 1, after = 1;
    bool is_flipped = false;
  };

  // Elementwise. Either size may be 1 in place of the other: a broadcast, or a sum.
  static LinearMap scale(Value factor, std::int64_t from, std::int64_t to);
  // Of a gather or a scatter, along a walk or a list.
  static LinearMap moving(const Node& node, std::int64_t from);
  // x -> factor @ x, and x -> x @ factor.
  static LinearMap left(Value factor, const ProductShape& shape);
  static LinearMap right(Value factor, const ProductShape& shape);

  LinearMap transposed() const;
  LinearMap with_factor(Value other) const;
  // Whether each element of the result comes from one element.
  bool never_sums() const;

  Kind kind = Kind::Scale;
  std::int64_t from = 1, to = 1;
  Value factor = Emitter::one;
  Walk walk;
  std::shared_ptr<const Data> positions;
  Axes axes;
};

// diag(scale) * entries, where the entries are row-major. Without entries it is diagonal, which
// makes the fresh symbols of a whole layer cost one vector. Scalars are diagonal too, so that a
// scalar function takes no array operation.
struct Matrix {
  static Matrix identity(std::int64_t size) { return {size, size}; }
  bool is_diagonal() const { return entries == no_value; }

  std::int64_t rows = 1, columns = 1;
  Value scale = Emitter::one;
  Value entries = no_value;
  // Grows with the sums that it has been through. Their rounding errors never cancel, and each
  // product multiplies them by the magnitudes of its factor.
  int wear = 0;
};

// A value of size 1 stands for that number in every element, here as everywhere in a program.
class MatrixAlgebra {
 public:
  // The wear of three products, after which entries are still thin enough for the fastest product.
  static constexpr int worn = 16;

  explicit MatrixAlgebra(Emitter& emitter) : emitter_(emitter) {}

  // Maps each column of x.
  Value apply(const LinearMap& map, Value x, std::int64_t columns = 1);
  // Nothing if the result would pass limits::relaxation_elements.
  std::optional<Matrix> apply(const LinearMap& map, const Matrix& a);

  // Takes equal entries for the same numbers, so it needs Emitter::keep_numbers_apart.
  Matrix sum(const Matrix& a, const Matrix& b);
  // Row by row, as Emitter::blend.
  Matrix blend(Value truth, const Matrix& then, const Matrix& otherwise);
  // Each pair adds up to `a`: its midpoints and the rest; its positive and its negative entries.
  std::pair<Matrix, Matrix> split_off_widths(const Matrix& a);
  std::pair<Matrix, Matrix> split_by_sign(const Matrix& a);

  Value times_column(const Matrix& a, Value column);
  Value row_times(Value row, const Matrix& a);
  // All its elements, row-major.
  Value dense(const Matrix& a);
  Value gather(Value x, const Walk& walk);

 private:
  Value product(Value a, Value b, const ProductShape& shape);
  Value factor_of(const LinearMap& map, bool flipped);
  Value apply_product(const LinearMap& map, Value x, std::int64_t columns);
  Value apply_listed(const LinearMap& map, Value x, std::int64_t columns);
  // The entries of map * diag(scale).
  Value entries_of(const LinearMap& map, Value scale);
  Value spread(Value of_rows, std::int64_t rows, std::int64_t columns);

  Emitter& emitter_;
};

}  // namespace abound::ir::relax
