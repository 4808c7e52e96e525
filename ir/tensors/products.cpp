// The tensor operations that multiply matrices or slide a window.
#include <fmt/core.h>

#include <algorithm>

#include "ir/limits.h"
#include "ir/tensors/tensors.h"

namespace abound::ir::tensors {
namespace {

Shape extended(Shape shape, std::initializer_list<std::int64_t> more) {
  shape.insert(shape.end(), more);
  return shape;
}

Shape images_of(const Builder& builder, Value x) {
  Shape shape = builder.shape(x);
  if (shape.size() == 4) return shape;
  throw Error(
      fmt::format("the images have shape {}, but need the axes [N, H, W, C]", to_string(shape)),
      builder.location, "add axes of length 1 with reshape");
}

void check_window(const Builder& builder, std::string_view what, std::int64_t size) {
  if (size >= 1 && size <= limits::elements) return;
  throw Error(fmt::format("{} must be from 1 to {}, not {}", what, limits::elements, size),
              builder.location);
}

// The windows that lie wholly within the images, with the axes [N, H', W', height, width, C].
Value windows(Builder& builder, Value x, std::int64_t height, std::int64_t width,
              std::int64_t stride) {
  Shape images = builder.shape(x);
  if (height > images[1] || width > images[2]) {
    throw Error(fmt::format("a window of shape {} does not fit in images of shape {}",
                            to_string(Shape{height, width}), to_string(images)),
                builder.location);
  }
  Shape steps = row_major_strides(images);
  Shape shape = {
      images[0], (images[1] - height) / stride + 1, (images[2] - width) / stride + 1, height, width,
      images[3]};
  return builder.gather(
      x, walk_of(shape, {steps[0], stride * steps[1], stride * steps[2], steps[1], steps[2], 1}),
      shape);
}

Value pools(Builder& builder, Value x, std::int64_t size, std::int64_t stride) {
  images_of(builder, x);
  check_window(builder, "size", size);
  check_window(builder, "stride", stride);
  return windows(builder, x, size, size, stride);
}

// Adds the zeros that give ceil(extent / stride) windows along each axis. An odd one goes last.
Value pad(Builder& builder, Value x, const Shape& filter, std::int64_t stride) {
  Shape images = builder.shape(x);
  Shape padded = images;
  for (int axis : {1, 2}) {
    padded[axis] = std::max(images[axis], (images[axis] - 1) / stride * stride + filter[axis - 1]);
  }
  if (padded == images) return x;
  if (element_count(padded) > limits::elements) {
    throw Error(fmt::format("the padded images of shape {} are past the limit of {} elements",
                            to_string(padded), limits::elements),
                builder.location);
  }
  Shape steps = row_major_strides(padded);
  std::int64_t offset =
      (padded[1] - images[1]) / 2 * steps[1] + (padded[2] - images[2]) / 2 * steps[2];
  return builder.scatter(x, walk_of(images, steps, offset), padded);
}

}  // namespace

Value matmul(Builder& builder, Value a, Value b) {
  const Shape left = builder.shape(a);
  const Shape right = builder.shape(b);
  auto mismatch = [&](const std::string& hint) {
    return Error(fmt::format("the shapes {} and {} have no matrix product", to_string(left),
                             to_string(right)),
                 builder.location, hint);
  };
  if (left.empty() || right.empty()) throw mismatch("multiply by a scalar with *");
  std::int64_t inner = right[right.size() - std::min<std::size_t>(right.size(), 2)];
  if (left.back() != inner) {
    throw mismatch(
        fmt::format("the rows on the left have length {}, and the columns on the right {}",
                    left.back(), inner));
  }
  // As a sum of squares, it is known not to be negative.
  if (a == b && left.size() == 1) return sum(builder, builder.mul(a, a), {}, false);

  std::int64_t columns = right.size() == 1 ? 1 : right.back();
  if (right.size() <= 2) {
    Shape shape(left.begin(), left.end() - 1);
    std::int64_t rows = element_count(shape);
    if (right.size() == 2) shape.push_back(columns);
    return builder.matmul(a, b, {1, rows, inner, columns}, shape);
  }
  bool is_vector = left.size() == 1;
  std::int64_t rows = is_vector ? 1 : left[left.size() - 2];
  auto batch = common_shape({left.begin(), left.end() - (is_vector ? 1 : 2)},
                            {right.begin(), right.end() - 2});
  if (!batch) throw mismatch("before the last two axes, extents must be equal or 1");
  a = broadcast(builder, a, extended(*batch, {rows, inner}));
  b = broadcast(builder, b, extended(*batch, {inner, columns}));
  return builder.matmul(
      a, b, {element_count(*batch), rows, inner, columns},
      is_vector ? extended(*batch, {columns}) : extended(*batch, {rows, columns}));
}

Value dot(Builder& builder, Value a, Value b) {
  if (builder.shape(a).empty() || builder.shape(b).empty()) return builder.mul(a, b);
  if (builder.shape(b).size() <= 2) return matmul(builder, a, b);
  throw Error(fmt::format("'dot' takes vectors and matrices, not the shapes {} and {}",
                          to_string(builder.shape(a)), to_string(builder.shape(b))),
              builder.location, "a @ b multiplies batches of matrices");
}

Value avgpool2d(Builder& builder, Value x, std::int64_t size, std::int64_t stride) {
  return mean(builder, pools(builder, x, size, stride), {3, 4}, false);
}

Value maxpool2d(Builder& builder, Value x, std::int64_t size, std::int64_t stride) {
  return max(builder, pools(builder, x, size, stride), {3, 4}, false);
}

Value conv2d(Builder& builder, Value x, Value filter, std::int64_t stride, bool pad_to_same) {
  Shape images = images_of(builder, x);
  Shape weights = builder.shape(filter);
  if (weights.size() != 4 || weights[2] != images[3]) {
    throw Error(fmt::format("images of shape {} do not match filters of shape {}",
                            to_string(images), to_string(weights)),
                builder.location, "images have the axes [N, H, W, C], and filters [KH, KW, C, O]");
  }
  check_window(builder, "stride", stride);
  if (pad_to_same) x = pad(builder, x, weights, stride);
  Value patches = windows(builder, x, weights[0], weights[1], stride);
  Shape shape = builder.shape(patches);
  ProductShape product{1, shape[0] * shape[1] * shape[2], shape[3] * shape[4] * shape[5],
                       weights[3]};
  return builder.matmul(patches, filter, product, {shape[0], shape[1], shape[2], weights[3]});
}

}  // namespace abound::ir::tensors
