#include "ir/tensors/tensors.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace abound::ir::tensors {
namespace {

std::size_t axis_of(const Builder& builder, std::int64_t axis, const Shape& shape) {
  std::int64_t rank = std::ssize(shape);
  if (axis < -rank || axis >= rank) {
    throw Error(fmt::format("a value of shape {} has no axis {}", to_string(shape), axis),
                builder.location, "axes count from 0");
  }
  return axis < 0 ? axis + rank : axis;
}

std::vector<std::size_t> distinct_axes(const Builder& builder, const Axes& axes,
                                       const Shape& shape) {
  std::vector<std::size_t> found;
  for (std::int64_t written : axes) {
    std::size_t axis = axis_of(builder, written, shape);
    if (std::ranges::find(found, axis) != found.end()) {
      throw Error(fmt::format("axis {} is named twice", axis), builder.location);
    }
    found.push_back(axis);
  }
  return found;
}

// A reduction scatters along the walk that would broadcast its result.
struct Reduction {
  Reduction(const Builder& builder, Value x, const Axes& axes, bool keep_axes)
      : from(builder.shape(x)) {
    Shape marked = axes.empty() ? Shape(from.size(), 0) : from;
    for (std::size_t axis : distinct_axes(builder, axes, from)) marked[axis] = 0;
    Shape kept = marked;
    std::ranges::replace(kept, 0, 1);
    for (std::size_t axis = 0; axis < from.size(); ++axis) {
      order.insert(marked[axis] == 0 ? order.begin() : order.end(),
                   static_cast<std::int64_t>(axis));
    }
    std::erase(marked, 0);
    walk = broadcast_walk(kept, from);
    to = keep_axes ? kept : marked;
  }

  std::int64_t terms() const { return element_count(from) / element_count(to); }
  Value add(Builder& builder, Value x) const {
    return terms() == 1 ? builder.reshape(x, to) : builder.scatter(x, walk, to);
  }
  Value spread(Builder& builder, Value result) const {
    return to.empty() ? result : builder.gather(result, walk, from);
  }

  Shape from, to;
  Walk walk;
  Axes order;  // The axes that go, then those that stay.
};

// Halves the terms again and again. An odd one waits, since an element that met itself would be a
// tie, which counts as a kink.
Value extreme(Builder& builder, Binary pick, Value x, const Reduction& reduction) {
  const std::int64_t outputs = element_count(reduction.to);
  if (reduction.terms() == 1) return builder.reshape(x, reduction.to);
  x = transpose(builder, x, reduction.order);
  auto rows = [&](std::int64_t first, std::int64_t count) {
    return builder.gather(x, straight_walk(first * outputs, count * outputs), {count * outputs});
  };
  std::vector<Value> odd_ones;
  for (std::int64_t count = reduction.terms(); count > 1; count /= 2) {
    if (count % 2 == 1) odd_ones.push_back(rows(count - 1, 1));
    const Value front = rows(0, count / 2), back = rows(count / 2, count / 2);
    x = (builder.*pick)(front, back);
  }
  for (Value each : odd_ones) x = (builder.*pick)(x, each);
  return builder.reshape(x, reduction.to);
}

// Any shift leaves softmax and logsumexp the same. One near the maximum keeps exp from overflowing.
struct ShiftedExponentials {
  ShiftedExponentials(Builder& builder, Value x, const Reduction& reduction)
      : shift(builder.scatter_max(x, reduction.walk, reduction.to)),
        each(builder.apply(Elementary::Exp, builder.sub(x, reduction.spread(builder, shift)))),
        total(reduction.add(builder, each)) {}

  // The total is positive, so neither its logarithm nor a division by it records a requirement.
  Value shift, each, total;
};

// Joins halves, so that n scalars cost n log n elements rather than n^2.
Value join_along(Builder& builder, std::span<const Value> parts, std::size_t axis) {
  if (parts.size() == 1) return parts[0];
  Value front = join_along(builder, parts.first(parts.size() / 2), axis);
  Value back = join_along(builder, parts.subspan(parts.size() / 2), axis);
  Shape shape = builder.shape(front);
  std::int64_t split = shape[axis];
  shape[axis] += builder.shape(back)[axis];
  Shape strides = row_major_strides(shape);
  front = builder.scatter(front, walk_of(builder.shape(front), strides), shape);
  back = builder.scatter(back, walk_of(builder.shape(back), strides, split * strides[axis]), shape);
  return builder.add(front, back);
}

}  // namespace

Walk walk_of(const Shape& extents, const Shape& strides, std::int64_t offset) {
  if (extents.empty()) return straight_walk(offset, 1);
  Walk walk{.offset = offset, .rank = std::ssize(extents)};
  std::ranges::copy(extents, walk.extent);
  std::ranges::copy(strides, walk.stride);
  return walk;
}

Shape row_major_strides(const Shape& shape) {
  Shape strides(shape.size(), 1);
  for (std::size_t axis = shape.size(); axis-- > 1;)
    strides[axis - 1] = strides[axis] * shape[axis];
  return strides;
}

std::optional<Shape> common_shape(const Shape& a, const Shape& b) {
  if (a.size() < b.size()) return common_shape(b, a);
  Shape shape = a;
  for (std::size_t axis = 0; axis < b.size(); ++axis) {
    std::int64_t& extent = shape[a.size() - b.size() + axis];
    if (extent != b[axis] && extent != 1 && b[axis] != 1) return std::nullopt;
    extent = std::max(extent, b[axis]);
  }
  return shape;
}

Walk broadcast_walk(const Shape& from, const Shape& to) {
  Shape strides = row_major_strides(from);
  for (std::size_t axis = 0; axis < from.size(); ++axis) {
    if (from[axis] == 1) strides[axis] = 0;
  }
  strides.insert(strides.begin(), to.size() - from.size(), 0);
  return walk_of(to, strides);
}

Value broadcast(Builder& builder, Value x, const Shape& shape) {
  if (builder.node(x).shape == shape) return x;
  return builder.gather(x, broadcast_walk(builder.shape(x), shape), shape);
}

void align(Builder& builder, std::span<Value> values) {
  Shape shape;
  for (Value each : values) {
    const auto common = common_shape(shape, builder.node(each).shape);
    if (!common) {
      throw Error(fmt::format("the shapes {} and {} do not match", to_string(shape),
                              to_string(builder.shape(each))),
                  builder.location, "counted from the last axis, extents must be equal or 1");
    }
    shape = *common;
  }
  for (Value& each : values) {
    if (!builder.node(each).shape.empty()) each = broadcast(builder, each, shape);
  }
}

Value broadcasting(Builder& builder, Binary operation, Value a, Value b) {
  std::array operands = {a, b};
  align(builder, operands);
  return (builder.*operation)(operands[0], operands[1]);
}

Value transpose(Builder& builder, Value x, const Axes& order) {
  Shape from = builder.shape(x);
  std::vector<std::size_t> axes = distinct_axes(builder, order, from);
  if (order.empty()) {
    axes.resize(from.size());
    std::iota(axes.rbegin(), axes.rend(), 0);
  } else if (order.size() != from.size()) {
    throw Error(fmt::format("a tensor of shape {} needs an order of all its {} axes",
                            to_string(from), from.size()),
                builder.location);
  }
  Shape from_strides = row_major_strides(from);
  Shape shape;
  Shape strides;
  for (std::size_t axis : axes) {
    shape.push_back(from[axis]);
    strides.push_back(from_strides[axis]);
  }
  return builder.gather(x, walk_of(shape, strides), shape);
}

Value reshape(Builder& builder, Value x, Shape shape) {
  std::string written = to_string(shape);
  std::int64_t count = element_count(builder.shape(x));
  auto open = std::ranges::find(shape, -1);
  if (open != shape.end()) *open = 1;
  bool positive = std::ranges::all_of(shape, [](std::int64_t extent) { return extent > 0; });
  if (positive && open != shape.end())
    *open = std::max<std::int64_t>(count / element_count(shape), 1);
  if (!positive || element_count(shape) != count) {
    throw Error(fmt::format("a value of shape {}, with {} element{}, cannot take the shape {}",
                            to_string(builder.shape(x)), count, count == 1 ? "" : "s", written),
                builder.location);
  }
  return builder.reshape(x, shape);
}

Value concat(Builder& builder, std::span<const Value> parts, std::int64_t axis) {
  Shape first = builder.shape(parts[0]);
  for (Value part : parts) {
    Shape shape = builder.shape(part);
    if (shape.empty()) {
      throw Error("a scalar cannot be concatenated", builder.location,
                  "make it a vector, as in concat([v, [x]])");
    }
    std::size_t along = axis_of(builder, axis, first);
    if (shape.size() == first.size()) shape[along] = first[along];
    if (shape != first) {
      throw Error(fmt::format("the shapes {} and {} cannot be joined along axis {}",
                              to_string(first), to_string(builder.shape(part)), along),
                  builder.location, "all other axes must be equal");
    }
  }
  return join_along(builder, parts, axis_of(builder, axis, first));
}

Value stack(Builder& builder, std::span<const Value> parts) {
  Shape row = builder.shape(parts[0]);
  row.insert(row.begin(), 1);
  std::vector<Value> rows;
  rows.reserve(parts.size());
  for (Value part : parts) rows.push_back(builder.reshape(part, row));
  return join_along(builder, rows, 0);
}

Value sum(Builder& builder, Value x, const Axes& axes, bool keep_axes) {
  return Reduction(builder, x, axes, keep_axes).add(builder, x);
}

Value mean(Builder& builder, Value x, const Axes& axes, bool keep_axes) {
  Reduction reduction(builder, x, axes, keep_axes);
  Value total = reduction.add(builder, x);
  return builder.div(total, builder.constant(reduction.terms()));
}

Value min(Builder& builder, Value x, const Axes& axes, bool keep_axes) {
  return extreme(builder, &Builder::min, x, Reduction(builder, x, axes, keep_axes));
}

Value max(Builder& builder, Value x, const Axes& axes, bool keep_axes) {
  return extreme(builder, &Builder::max, x, Reduction(builder, x, axes, keep_axes));
}

Value norm(Builder& builder, Value x, const Axes& axes, bool keep_axes) {
  const Reduction reduction(builder, x, axes, keep_axes);
  if (reduction.terms() == 1) {
    return builder.reshape(builder.apply(Elementary::Abs, x), reduction.to);
  }
  return builder.apply(Elementary::Sqrt, reduction.add(builder, builder.mul(x, x)));
}

Value logsumexp(Builder& builder, Value x, const Axes& axes, bool keep_axes) {
  Reduction reduction(builder, x, axes, keep_axes);
  if (reduction.terms() == 1) return builder.reshape(x, reduction.to);
  auto [shift, each, total] = ShiftedExponentials(builder, x, reduction);
  return builder.add(builder.elementwise(Op::Apply, total, no_value, Elementary::Log), shift);
}

Value softmax(Builder& builder, Value x, const Axes& axes) {
  Reduction reduction(builder, x, axes, false);
  if (reduction.terms() == 1) return builder.fill(builder.constant(1), reduction.from);
  auto [shift, each, total] = ShiftedExponentials(builder, x, reduction);
  return builder.elementwise(Op::Div, each, reduction.spread(builder, total));
}

}  // namespace abound::ir::tensors
