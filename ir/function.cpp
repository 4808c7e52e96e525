#include "ir/function.h"

#include <limits>

namespace abound::ir {
namespace {

using Has = OpFacts::Has;

// In the order of Op.
constexpr OpFacts op_facts[] = {
    {"constant", 0, Has::Number},
    {"tensor", 0, Has::Data},
    {"pi", 0},
    {"variable", 0, Has::First},
    {"given", 0, Has::First},
    {"unknown", 2, Has::Nothing, true},
    {"neg", 1, Has::Nothing, true},
    {"add", 2, Has::Nothing, true},
    {"sub", 2, Has::Nothing, true},
    {"mul", 2, Has::Nothing, true},
    {"div", 2, Has::Nothing, true},
    {"min", 2, Has::Nothing, true},
    {"max", 2, Has::Nothing, true},
    {"hypot", 2, Has::Nothing, true},
    {"atan2", 2, Has::Nothing, true},
    {"test", 1, Has::Signs, true, true},
    {"not", 1, Has::Nothing, true, true},
    {"and", 2, Has::Nothing, true, true},
    {"or", 2, Has::Nothing, true, true},
    {"select", 3, Has::Nothing, true},
    {"apply", 1, Has::Function, true},
    {"slope", 1, Has::Function, true},
    {"freeze", 1, Has::Nothing, true},
    {"gather", 1, Has::Walk},
    {"scatter", 1, Has::Walk},
    {"scatter_max", 1, Has::Walk},
    {"take", 1, Has::Data},
    {"put", 1, Has::Data},
    {"matmul", 2, Has::Product},
    {"require", 1, Has::Function, true},
};
static_assert(std::size(op_facts) == static_cast<std::size_t>(Op::Require) + 1);

}  // namespace

const OpFacts& facts(Op op) { return op_facts[static_cast<std::size_t>(op)]; }

std::optional<Op> find_op(std::string_view name) {
  for (std::size_t i = 0; i < std::size(op_facts); ++i) {
    if (op_facts[i].name == name) return static_cast<Op>(i);
  }
  return std::nullopt;
}

std::int64_t element_count(const Shape& shape) {
  std::int64_t count = 1;
  for (std::int64_t extent : shape) {
    if (__builtin_mul_overflow(count, extent, &count)) {
      return std::numeric_limits<std::int64_t>::max();
    }
  }
  return count;
}

std::string to_string(const Shape& shape) {
  std::string text = "[";
  for (std::int64_t extent : shape) text += (text.size() > 1 ? ", " : "") + std::to_string(extent);
  return text + "]";
}

std::int64_t step_count(const Walk& walk) {
  return element_count(Shape(walk.extent, walk.extent + walk.rank));
}

std::int64_t position(const Walk& walk, std::int64_t step) {
  std::int64_t at = walk.offset;
  for (std::int64_t axis = walk.rank; axis-- > 0; step /= walk.extent[axis]) {
    at += step % walk.extent[axis] * walk.stride[axis];
  }
  return at;
}

bool can_jump(const Node& node) {
  if (node.op == Op::Apply) return runtime::facts(node.function()).has_jumps;
  return node.op == Op::Test || node.op == Op::Atan2;
}

std::int64_t position(const Node& node, std::int64_t step) {
  if (facts(node.op).attribute == Has::Walk) return position(node.walk(), step);
  return static_cast<std::int64_t>(node.data()->lo[step]);
}

bool is_contiguous(const Walk& walk) {
  std::int64_t expected = 1;
  for (std::int64_t axis = walk.rank; axis-- > 0; expected *= walk.extent[axis]) {
    if (walk.extent[axis] > 1 && walk.stride[axis] != expected) return false;
  }
  return true;
}

Walk straight_walk(std::int64_t offset, std::int64_t count, std::int64_t stride) {
  return {.offset = offset, .rank = 1, .extent = {count}, .stride = {stride}};
}

Walk transposing(std::int64_t batch, std::int64_t rows, std::int64_t columns) {
  return {0, 3, {batch, columns, rows}, {rows * columns, 1, columns}};
}

std::shared_ptr<const Data> Data::from(std::vector<Rational> elements) {
  auto data = std::make_shared<Data>();
  for (const Rational& element : elements) {
    auto bounds = element.to_interval<double>();
    data->lo.push_back(bounds.lo());
    data->hi.push_back(bounds.hi);
  }
  if (data->hi == data->lo) data->hi = {};
  data->exact = std::move(elements);
  return data;
}

std::int64_t element_count(const std::vector<Parameter>& parameters) {
  std::int64_t count = 0;
  for (const Parameter& parameter : parameters) count += element_count(parameter.shape);
  return count;
}

std::vector<std::string> flat_names(const std::vector<Parameter>& parameters) {
  std::vector<std::string> names;
  for (const auto& [name, shape] : parameters) {
    Shape index(shape.size());
    for (std::int64_t left = element_count(shape); left > 0; --left) {
      names.push_back(shape.empty() ? name : name + to_string(index));
      for (std::size_t axis = shape.size(); axis-- > 0 && ++index[axis] == shape[axis];) {
        index[axis] = 0;
      }
    }
  }
  return names;
}

}  // namespace abound::ir
