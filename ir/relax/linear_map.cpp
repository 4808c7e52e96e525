#include "ir/relax/linear_map.h"

#include "ir/limits.h"

namespace abound::ir::relax {
namespace {

using Kind = LinearMap::Kind;

constexpr int wear_of_product = 6;

bool reads_along(const LinearMap& map) {
  return map.kind == Kind::Gather || map.kind == Kind::Take;
}

std::int64_t steps_of(const LinearMap& map) { return reads_along(map) ? map.to : map.from; }

std::int64_t position_of(const LinearMap& map, std::int64_t step) {
  return map.positions ? static_cast<std::int64_t>(map.positions->lo[step])
                       : position(map.walk, step);
}

template <class Position>
std::shared_ptr<const Data> listed(std::int64_t count, Position position) {
  auto data = std::make_shared<Data>();
  data->lo.reserve(count);
  for (std::int64_t i = 0; i < count; ++i) data->lo.push_back(static_cast<double>(position(i)));
  return data;
}

LinearMap product_map(Value factor, const LinearMap::Axes& axes) {
  const std::int64_t others = axes.batch * axes.before * axes.after;
  return {.kind = Kind::Product,
          .from = others * axes.in,
          .to = others * axes.out,
          .factor = factor,
          .axes = axes};
}

Matrix with_entries(std::int64_t rows, std::int64_t columns, Value entries, int wear) {
  if (rows * columns == 1) return {.scale = entries, .wear = wear};
  return {rows, columns, Emitter::one, entries, wear};
}

}  // namespace

LinearMap LinearMap::scale(Value factor, std::int64_t from, std::int64_t to) {
  if (from == to) return {.from = from, .to = to, .factor = factor};
  return product_map(factor, {.out = to, .in = from});
}

LinearMap LinearMap::moving(const Node& node, std::int64_t from) {
  const std::int64_t to = element_count(node.shape);
  if (node.op == Op::Take || node.op == Op::Put) {
    return {.kind = node.op == Op::Take ? Kind::Take : Kind::Put,
            .from = from,
            .to = to,
            .positions = node.data()};
  }
  if (from == to && is_contiguous(node.walk())) return scale(Emitter::one, from, to);
  return {.kind = node.op == Op::Gather ? Kind::Gather : Kind::Scatter,
          .from = from,
          .to = to,
          .walk = node.walk()};
}

LinearMap LinearMap::left(Value factor, const ProductShape& shape) {
  return product_map(factor, {shape.batch, 1, shape.rows, shape.inner, shape.columns, false});
}

LinearMap LinearMap::right(Value factor, const ProductShape& shape) {
  return product_map(factor, {shape.batch, shape.rows, shape.columns, shape.inner, 1, true});
}

LinearMap LinearMap::transposed() const {
  constexpr Kind opposite[] = {Kind::Scale, Kind::Scatter, Kind::Gather,
                               Kind::Put,   Kind::Take,    Kind::Product};
  LinearMap result = *this;
  result.kind = opposite[static_cast<int>(kind)];
  std::swap(result.from, result.to);
  std::swap(result.axes.in, result.axes.out);
  result.axes.is_flipped = !axes.is_flipped;
  return result;
}

LinearMap LinearMap::with_factor(Value other) const {
  LinearMap result = *this;
  result.factor = other;
  return result;
}

bool LinearMap::never_sums() const {
  return kind == Kind::Product ? axes.in == 1 : kind != Kind::Scatter && kind != Kind::Put;
}

Value MatrixAlgebra::gather(Value x, const Walk& walk) {
  return emitter_.size(x) == 1 ? x : emitter_.along(Opcode::Gather, x, walk, step_count(walk));
}

Value MatrixAlgebra::spread(Value of_rows, std::int64_t rows, std::int64_t columns) {
  return gather(of_rows, {0, 2, {rows, columns}, {1, 0}});
}

Value MatrixAlgebra::product(Value a, Value b, const ProductShape& shape) {
  const bool is_scaling = shape.batch * shape.inner == 1 && (shape.rows == 1 || shape.columns == 1);
  return is_scaling ? emitter_.mul(a, b) : emitter_.matmul(a, b, shape);
}

Value MatrixAlgebra::factor_of(const LinearMap& map, bool flipped) {
  const auto& [batch, before, out, in, after, is_flipped] = map.axes;
  if (flipped == is_flipped) return map.factor;
  return gather(map.factor, flipped ? transposing(batch, out, in) : transposing(batch, in, out));
}

Value MatrixAlgebra::apply_product(const LinearMap& map, Value x, std::int64_t columns) {
  const auto& [batch, before, out, in, after, is_flipped] = map.axes;
  const std::int64_t width = after * columns;
  if (before == 1 && (width > 1 || !is_flipped)) {
    return product(factor_of(map, false), x, {batch, out, in, width});
  }
  const Value rows = gather(x, transposing(batch * before, in, width));
  const Value mapped = product(rows, factor_of(map, true), {batch, before * width, in, out});
  return gather(mapped, transposing(batch * before, width, out));
}

Value MatrixAlgebra::apply_listed(const LinearMap& map, Value x, std::int64_t columns) {
  auto widened = [&](std::int64_t i) {
    return position_of(map, i / columns) * columns + i % columns;
  };
  return emitter_.listed(reads_along(map) ? Opcode::Take : Opcode::Put, x,
                         columns == 1 ? map.positions : listed(steps_of(map) * columns, widened),
                         map.to * columns);
}

Value MatrixAlgebra::apply(const LinearMap& map, Value x, std::int64_t columns) {
  if (x == Emitter::zero) return x;
  if (map.kind == Kind::Scale) return emitter_.mul(x, spread(map.factor, map.to, columns));
  if (map.kind == Kind::Product) return apply_product(map, x, columns);
  if (map.positions || (columns > 1 && map.walk.rank == Walk::max_rank)) {
    return apply_listed(map, x, columns);
  }
  Walk walk = map.walk;
  if (columns > 1) {
    walk.offset *= columns;
    for (std::int64_t& stride : walk.stride) stride *= columns;
    walk.extent[walk.rank] = columns;
    walk.stride[walk.rank++] = 1;
  }
  if (map.kind == Kind::Gather) return gather(x, walk);
  return emitter_.along(Opcode::Scatter, x, walk, map.to * columns);
}

// Each nonzero entry is one step of a walk, whose strides are those of its row times the length of
// a row, plus those of its column.
Value MatrixAlgebra::entries_of(const LinearMap& map, Value scale) {
  const std::int64_t size = map.to * map.from;
  auto place = [&](Value values, const Walk& walk) {
    if (step_count(walk) == size && is_contiguous(walk)) return values;
    return emitter_.along(Opcode::Scatter, values, walk, size);
  };
  if (map.kind == Kind::Product) {
    const auto& [batch, before, out, in, after, is_flipped] = map.axes;
    const Walk of_factor = {0,
                            5,
                            {batch, before, out, in, after},
                            {out * in, 0, is_flipped ? 1 : in, is_flipped ? out : 1, 0}};
    const Walk of_column = {
        0, 5, {batch, before, out, in, after}, {before * in * after, in * after, 0, after, 1}};
    const std::int64_t of_row[] = {before * out * after, out * after, after, 0, 1};
    Walk target = of_column;
    for (int axis = 0; axis < target.rank; ++axis) target.stride[axis] += of_row[axis] * map.from;
    return place(emitter_.mul(gather(map.factor, of_factor), gather(scale, of_column)), target);
  }
  const Value values = reads_along(map) ? apply(map, scale) : scale;
  const std::int64_t per_step = reads_along(map) ? map.from : 1;
  const std::int64_t per_position = reads_along(map) ? 1 : map.from;
  if (map.positions) {
    auto target = [&](std::int64_t i) { return i * per_step + position_of(map, i) * per_position; };
    return emitter_.listed(Opcode::Put, values, listed(steps_of(map), target), size);
  }
  Walk target = map.walk;
  target.offset *= per_position;
  for (std::int64_t axis = target.rank, steps = 1; axis-- > 0; steps *= target.extent[axis]) {
    target.stride[axis] = target.stride[axis] * per_position + steps * per_step;
  }
  return place(values, target);
}

std::optional<Matrix> MatrixAlgebra::apply(const LinearMap& map, const Matrix& a) {
  if (map.kind == Kind::Scale) {
    Matrix result = a;
    result.scale = emitter_.mul(a.scale, map.factor);
    return result;
  }
  if (a.columns > 1 && map.to * a.columns > limits::relaxation_elements) return std::nullopt;
  if (a.is_diagonal()) return with_entries(map.to, a.columns, entries_of(map, a.scale), a.wear);
  const int wear = a.wear + (map.kind == Kind::Product ? wear_of_product : int{!map.never_sums()});
  // A layer's weights take the scale once for all the matrices that go through it.
  const bool is_layer = map.kind == Kind::Product && map.from == map.axes.in;
  const Value entries =
      is_layer && a.scale != Emitter::one && map.to <= 4 * a.columns
          ? product(entries_of(map, a.scale), a.entries, {1, map.to, map.from, a.columns})
          : apply(map, dense(a), a.columns);
  return with_entries(map.to, a.columns, entries, wear);
}

Value MatrixAlgebra::dense(const Matrix& a) {
  if (!a.is_diagonal()) return emitter_.mul(a.entries, spread(a.scale, a.rows, a.columns));
  return emitter_.along(Opcode::Scatter, a.scale, straight_walk(0, a.rows, a.rows + 1),
                        a.rows * a.rows);
}

Matrix MatrixAlgebra::sum(const Matrix& a, const Matrix& b) {
  const int wear = std::max(a.wear, b.wear) + 1;
  if (a.entries == b.entries) {
    return {a.rows, a.columns, emitter_.add(a.scale, b.scale), a.entries, wear};
  }
  return with_entries(a.rows, a.columns, emitter_.add(dense(a), dense(b)), wear);
}

Matrix MatrixAlgebra::blend(Value truth, const Matrix& then, const Matrix& otherwise) {
  const int wear = std::max(then.wear, otherwise.wear);
  if (then.is_diagonal() && otherwise.is_diagonal()) {
    return {then.rows, then.columns, emitter_.blend(truth, then.scale, otherwise.scale), no_value,
            wear};
  }
  const Value each = spread(truth, then.rows, then.columns);
  return with_entries(then.rows, then.columns, emitter_.blend(each, dense(then), dense(otherwise)),
                      wear);
}

std::pair<Matrix, Matrix> MatrixAlgebra::split_off_widths(const Matrix& a) {
  const auto part = a.is_diagonal() ? &Matrix::scale : &Matrix::entries;
  Matrix middle = a, rest = a;
  middle.*part = emitter_.emit(Opcode::Midpoint, a.*part);
  middle.wear = 0;
  rest.*part = emitter_.sub(a.*part, middle.*part);
  return {middle, rest};
}

std::pair<Matrix, Matrix> MatrixAlgebra::split_by_sign(const Matrix& a) {
  auto part = [&](Opcode clip) {
    if (!a.is_diagonal()) {
      return with_entries(a.rows, a.columns, emitter_.emit(clip, dense(a), Emitter::zero), a.wear);
    }
    Matrix result = a;
    result.scale = emitter_.emit(clip, a.scale, Emitter::zero);
    return result;
  };
  return {part(Opcode::Max), part(Opcode::Min)};
}

Value MatrixAlgebra::times_column(const Matrix& a, Value column) {
  if (!a.is_diagonal()) column = product(a.entries, column, {1, a.rows, a.columns, 1});
  return emitter_.mul(a.scale, column);
}

Value MatrixAlgebra::row_times(Value row, const Matrix& a) {
  row = emitter_.mul(row, a.scale);
  return a.is_diagonal() ? row : product(row, a.entries, {1, 1, a.rows, a.columns});
}

}  // namespace abound::ir::relax
