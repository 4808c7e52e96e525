// NumPy's tensor operations, in terms of the IR's gathers, scatters and matrix products. Shapes
// that do not fit throw Error at the builder's location.
#pragma once

#include "ir/builder.h"

namespace abound::ir::tensors {

using Binary = Value (Builder::*)(Value, Value);
using Axes = std::vector<std::int64_t>;  // Negative ones count from the end. None means all.

std::optional<Shape> common_shape(const Shape& a, const Shape& b);
// `shape` is the common shape of itself and that of `x`.
Value broadcast(Builder& builder, Value x, const Shape& shape);
// Broadcasts all but the scalars to their common shape.
void align(Builder& builder, std::span<Value> values);
Value broadcasting(Builder& builder, Binary operation, Value a, Value b);

// One index, a constant tensor of them, or a slice with the parts that are written.
struct Subscript {
  Location location;
  std::optional<std::int64_t> index, start, stop;
  std::int64_t step = 1;
  Value indices = no_value;
};
Value subscript(Builder& builder, Value x, std::span<const Subscript> subscripts);

// Element i of the result is the element of `x` at the flat position i of the list.
Value gather_at(Builder& builder, Value x, std::span<const std::int64_t> positions, Shape shape);
// The reverse: element i of `x` is added at position i of a result that starts as 0.
Value scatter_at(Builder& builder, Value x, std::span<const std::int64_t> positions, Shape shape);

Value transpose(Builder& builder, Value x, const Axes& order);
Value reshape(Builder& builder, Value x, Shape shape);  // One extent may be -1.
Value concat(Builder& builder, std::span<const Value> parts, std::int64_t axis);
// Along a new first axis. The parts have one shape.
Value stack(Builder& builder, std::span<const Value> parts);

Value sum(Builder& builder, Value x, const Axes& axes, bool keep_axes);
Value mean(Builder& builder, Value x, const Axes& axes, bool keep_axes);
Value min(Builder& builder, Value x, const Axes& axes, bool keep_axes);
Value max(Builder& builder, Value x, const Axes& axes, bool keep_axes);
Value norm(Builder& builder, Value x, const Axes& axes, bool keep_axes);  // Euclidean.
Value logsumexp(Builder& builder, Value x, const Axes& axes, bool keep_axes);
Value softmax(Builder& builder, Value x, const Axes& axes);

Value matmul(Builder& builder, Value a, Value b);
Value dot(Builder& builder, Value a, Value b);

Value avgpool2d(Builder& builder, Value x, std::int64_t size, std::int64_t stride);
Value maxpool2d(Builder& builder, Value x, std::int64_t size, std::int64_t stride);
Value conv2d(Builder& builder, Value x, Value filter, std::int64_t stride, bool pad_to_same);

// The walk over `extents` with these strides.
Walk walk_of(const Shape& extents, const Shape& strides, std::int64_t offset = 0);
// Visits, for each element of a tensor of shape `to`, the one of `from` that is repeated there.
Walk broadcast_walk(const Shape& from, const Shape& to);
Shape row_major_strides(const Shape& shape);

}  // namespace abound::ir::tensors
