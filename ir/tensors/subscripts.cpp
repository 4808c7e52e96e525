// Indexing by integers, slices and constant tensors of integers.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "ir/limits.h"
#include "ir/tensors/tensors.h"

namespace abound::ir::tensors {
namespace {

struct Run {
  std::int64_t first, count;
};

Run slice_of(const Subscript& slice, std::int64_t extent) {
  bool forward = slice.step > 0;
  std::int64_t least = forward ? 0 : -1;
  std::int64_t most = least + extent;
  auto place = [&](std::int64_t written) {
    return std::clamp(written < 0 ? written + extent : written, least, most);
  };
  std::int64_t start = slice.start ? place(*slice.start) : (forward ? least : most);
  std::int64_t stop = slice.stop ? place(*slice.stop) : (forward ? most : least);
  std::int64_t span = forward ? stop - start : start - stop;
  if (span <= 0) {
    throw Error(fmt::format("this slice of an axis of length {} is empty", extent), slice.location,
                "a:b runs from a up to, but not including, b");
  }
  return {start, 1 + (span - 1) / std::abs(slice.step)};
}

// Works out a constant tensor of integers, such as a column of a table less 1.
class Integers {
 public:
  Integers(const Builder& builder, Location where) : builder_(builder), where_(where) {}

  // NaN stands for an element that is no integer, or is too large to be an index.
  std::vector<double> of(Value value) {
    const Node& node = builder_.node(value);
    if ((work_ += element_count(node.shape) + work_per_node) > most_work) throw too_involved();
    std::vector<double> elements(element_count(node.shape));
    auto fill = [&](auto element) {
      for (std::size_t i = 0; i < elements.size(); ++i) elements[i] = checked(element(i));
      return std::move(elements);
    };
    if (node.op == Op::Constant) {
      const auto integer = node.number().to_integer();
      return {checked(integer ? static_cast<double>(*integer) : NAN)};
    }
    if (node.op == Op::Tensor) {
      const Data& data = *node.data();
      return fill([&](std::size_t i) { return data.lo[i] == data.upper()[i] ? data.lo[i] : NAN; });
    }
    const bool picks = node.op == Op::Gather || node.op == Op::Take;
    const bool is_binary = node.op == Op::Add || node.op == Op::Sub || node.op == Op::Mul;
    if (!picks && !is_binary && node.op != Op::Neg) throw too_involved();
    const std::vector<double> a = of(node.a);
    if (picks) return fill([&](std::size_t i) { return a[position(node, i)]; });
    if (node.op == Op::Neg) return fill([&](std::size_t i) { return -a[i]; });
    const std::vector<double> b = of(node.b);
    return fill([&](std::size_t i) {
      const double x = a[i % a.size()], y = b[i % b.size()];
      return node.op == Op::Mul ? x * y : node.op == Op::Add ? x + y : x - y;
    });
  }

 private:
  // The charge for each node also bounds the depth of the recursion.
  static constexpr std::int64_t most_work = 4 * limits::elements, work_per_node = most_work / 256;

  // A sum or product of such integers that is this small again was not rounded.
  static double checked(double x) { return std::abs(x) < 0x1p53 && x == std::floor(x) ? x : NAN; }

  Error too_involved() const {
    return Error("a tensor of indices must be a constant", where_,
                 "write it as a list or load it; it may be sliced, reshaped, added to and scaled");
  }

  const Builder& builder_;
  Location where_;
  std::int64_t work_ = 0;
};

// The walk over `shape` that visits these positions, if there is one.
std::optional<Walk> as_walk(std::span<const std::int64_t> positions, const Shape& shape) {
  const Shape steps = row_major_strides(shape);
  Shape strides = steps;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    if (shape[axis] == 1) continue;
    strides[axis] = positions[steps[axis]] - positions[0];
    // Within the first slab of the axes before it, each step along this one must add the stride.
    for (std::int64_t i = steps[axis]; i < shape[axis] * steps[axis]; ++i) {
      if (positions[i] != positions[i - steps[axis]] + strides[axis]) return std::nullopt;
    }
  }
  return walk_of(shape, strides, positions[0]);
}

std::shared_ptr<const Data> as_data(std::span<const std::int64_t> positions) {
  return std::make_shared<Data>(Data{{positions.begin(), positions.end()}});
}

void check_positions(const Builder& builder, std::span<const std::int64_t> positions,
                     const Shape& listed, const Shape& target) {
  builder.check_size(listed);
  builder.check_size(target);
  const std::int64_t size = element_count(target);
  auto is_inside = [&](std::int64_t at) { return at >= 0 && at < size; };
  if (positions.empty()) throw Error("a tensor has at least one element", builder.location);
  if (std::ssize(positions) != element_count(listed) ||
      !std::ranges::all_of(positions, is_inside)) {
    throw Error("the positions do not fit a tensor of shape " + to_string(target),
                builder.location);
  }
}

class Selection {
 public:
  Selection(Builder& builder, Value x, std::span<const Subscript> subscripts)
      : builder_(builder), x_(x), from_(builder.shape(x)), from_strides_(row_major_strides(from_)) {
    std::vector<std::size_t> indexed;
    for (std::size_t axis = 0; axis < from_.size(); ++axis) {
      const Subscript each = axis < subscripts.size() ? subscripts[axis] : Subscript{};
      if (each.index) {
        offset_ += offset_of(*each.index, axis, each.location);
      } else if (each.indices != no_value) {
        lists_.push_back({each.indices, axis, each.location});
      } else {
        add_slice(each, axis);
        continue;
      }
      indexed.push_back(axis);
    }
    // As in NumPy, the indices' axes take their place, or come first if a slice stands among them.
    if (!indexed.empty() && indexed.back() - indexed.front() < indexed.size()) {
      listed_at_ = static_cast<std::int64_t>(indexed.front());
    }
  }

  Value make() {
    if (lists_.empty()) return builder_.gather(x_, walk_of(shape_, strides_, offset_), shape_);
    std::vector<Value> indices;
    indices.reserve(lists_.size());
    for (const List& list : lists_) indices.push_back(list.indices);
    align(builder_, indices);
    const Shape listed = builder_.shape(indices[0]);
    Shape shape = shape_;
    shape.insert(shape.begin() + listed_at_, listed.begin(), listed.end());
    builder_.check_size(shape);

    std::vector<std::int64_t> offsets(element_count(listed));
    for (std::size_t k = 0; k < lists_.size(); ++k) add_offsets(lists_[k], indices[k], offsets);
    const Walk slices = walk_of(shape_, strides_, offset_);
    const std::int64_t inner = element_count(Shape(shape_.begin() + listed_at_, shape_.end()));
    std::vector<std::int64_t> positions;
    positions.reserve(element_count(shape));
    for (std::int64_t first = 0; first < element_count(shape_); first += inner) {
      for (const std::int64_t offset : offsets) {
        for (std::int64_t step = first; step < first + inner; ++step) {
          positions.push_back(offset + position(slices, step));
        }
      }
    }
    return gather_at(builder_, x_, positions, shape);
  }

 private:
  struct List {
    Value indices;
    std::size_t axis;
    Location location;
  };

  void add_slice(const Subscript& slice, std::size_t axis) {
    const auto [first, count] = slice_of(slice, from_[axis]);
    offset_ += first * from_strides_[axis];
    shape_.push_back(count);
    strides_.push_back((count == 1 ? 1 : slice.step) * from_strides_[axis]);
  }

  std::int64_t offset_of(std::int64_t index, std::size_t axis, Location where) const {
    const std::int64_t extent = from_[axis];
    if (index >= -extent && index < extent) return (index + extent) % extent * from_strides_[axis];
    throw Error(fmt::format("index {} is outside axis {} of a tensor of shape {}", index, axis,
                            to_string(from_)),
                where, fmt::format("indices count from 0, so the last is {}", extent - 1));
  }

  void add_offsets(const List& list, Value aligned, std::vector<std::int64_t>& offsets) const {
    const std::vector<double> indices = Integers(builder_, list.location).of(aligned);
    for (std::size_t i = 0; i < offsets.size(); ++i) {
      if (std::isnan(indices[i])) {
        throw Error(fmt::format("element {} of these indices is not a whole number", i),
                    list.location);
      }
      offsets[i] += offset_of(static_cast<std::int64_t>(indices[i]), list.axis, list.location);
    }
  }

  Builder& builder_;
  Value x_;
  Shape from_, from_strides_;
  // What the slices and the single indices select.
  Shape shape_, strides_;
  std::int64_t offset_ = 0;
  std::vector<List> lists_;
  std::int64_t listed_at_ = 0;
};

}  // namespace

Value gather_at(Builder& builder, Value x, std::span<const std::int64_t> positions, Shape shape) {
  check_positions(builder, positions, shape, builder.shape(x));
  if (const auto walk = as_walk(positions, shape)) return builder.gather(x, *walk, shape);
  return builder.take(x, as_data(positions), std::move(shape));
}

Value scatter_at(Builder& builder, Value x, std::span<const std::int64_t> positions, Shape shape) {
  check_positions(builder, positions, builder.shape(x), shape);
  if (const auto walk = as_walk(positions, builder.shape(x))) {
    return builder.scatter(x, *walk, shape);
  }
  return builder.put(x, as_data(positions), std::move(shape));
}

Value subscript(Builder& builder, Value x, std::span<const Subscript> subscripts) {
  const Shape from = builder.shape(x);
  if (from.empty()) {
    throw Error("a scalar has no elements to index", builder.location,
                "a vector variable is declared with its length, as in for w[3] in [0, 1]");
  }
  if (subscripts.size() > from.size()) {
    throw Error(fmt::format("there are {} indices for a tensor of shape {}", subscripts.size(),
                            to_string(from)),
                subscripts[from.size()].location);
  }
  return Selection(builder, x, subscripts).make();
}

}  // namespace abound::ir::tensors
