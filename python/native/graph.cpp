#include "python/native/graph.h"

#include <algorithm>

#include "runtime/rounding.h"

namespace abound::python {
namespace {

using List = std::vector<std::uint32_t>;
using Needs = Traced::Needs;

Needs united(const Needs& a, const Needs& b) {
  if (!a || !b || a == b) return a ? a : b;
  auto all = std::make_shared<List>();
  all->reserve(a->size() + b->size());
  // A long sum adds a few later needs to many, so those that come first are copied at once.
  const auto rest = b->empty() ? a->end() : std::ranges::lower_bound(*a, b->front());
  all->assign(a->begin(), rest);
  std::set_union(rest, a->end(), b->begin(), b->end(), std::back_inserter(*all));
  return all->size() == a->size() ? a : all;
}

Needs in_common(const Needs& a, const Needs& b) {
  if (!a || !b) return nullptr;
  auto both = std::make_shared<List>();
  std::ranges::set_intersection(*a, *b, std::back_inserter(*both));
  return both;
}

}  // namespace

Traced Graph::derive(std::span<const Traced> operands, const std::function<ir::Value()>& make) {
  runtime::RoundNearest for_builder;
  Traced result;
  auto own = std::make_shared<List>();
  for (ir::Need& need : builder.needs_of([&] { result.value = make(); })) {
    own->push_back(static_cast<std::uint32_t>(needs_.size()));
    needs_.push_back(std::move(need));
  }
  for (const Traced& operand : operands) result.needs = united(result.needs, operand.needs);
  if (!own->empty()) result.needs = united(result.needs, own);
  return result;
}

ir::tensors::Branch Graph::branch(const Traced& value, const Needs& certain) {
  return [this, value, certain] {
    if (!value.needs) return value.value;
    for (const std::uint32_t need : *value.needs) {
      if (!certain || !std::ranges::binary_search(*certain, need)) builder.require(needs_[need]);
    }
    return value.value;
  };
}

Traced Graph::where(const Traced& condition, const Traced& then, const Traced& otherwise) {
  const Traced certain = {.needs = united(condition.needs, in_common(then.needs, otherwise.needs))};
  return derive({&certain, 1}, [&] {
    return ir::tensors::where(builder, condition.value, branch(then, certain.needs),
                              branch(otherwise, certain.needs));
  });
}

Traced Graph::junction(bool is_or, const Traced& first, const Traced& second) {
  const auto join = is_or ? ir::tensors::either : ir::tensors::both;
  return derive({&first, 1},
                [&] { return join(builder, first.value, branch(second, first.needs)); });
}

Traced Graph::adopt(const Graph& other, const Traced& constant) {
  const ir::Function function = other.finish({&constant, 1});
  return derive({}, [&] { return builder.inline_call(function, {})[0]; });
}

ir::Function Graph::finish(std::span<const Traced> results) const {
  std::vector<ir::Value> values;
  values.reserve(results.size());
  Needs all;
  std::int64_t outputs = 0;
  for (const Traced& result : results) {
    values.push_back(result.value);
    all = united(all, result.needs);
    outputs += ir::element_count(builder.shape(result.value));
  }
  runtime::RoundNearest for_builder;
  ir::Builder copy = builder;
  if (all) {
    for (const std::uint32_t need : *all) copy.record(needs_[need].requirement);
  }
  return values.size() == 1 ? copy.finish(values[0]) : copy.finish(std::move(values), {outputs});
}

}  // namespace abound::python
