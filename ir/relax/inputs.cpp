#include "ir/relax/inputs.h"

#include <algorithm>

namespace abound::ir::relax {

Inputs::Inputs(const Function& function, Emitter& emitter) {
  std::vector<std::pair<std::int64_t, std::int64_t>> reads;
  for (const Node& node : function.nodes) {
    if (node.op == Op::Variable) reads.emplace_back(node.first(), element_count(node.shape));
  }
  std::ranges::sort(reads);
  for (const auto [first, count] : reads) {
    if (groups_.empty() || first >= groups_.back().first + groups_.back().count) {
      groups_.push_back({.first = first, .count = count});
    }
    Group& last = groups_.back();
    last.count = std::max(last.count, first + count - last.first);
  }
  for (Group& group : groups_) {
    group.center = emitter.input(Opcode::Center, group.first, group.count);
    group.offset =
        emitter.sub(emitter.input(Opcode::Region, group.first, group.count), group.center);
  }
}

std::pair<std::size_t, LinearMap> Inputs::source(const Node& variable) const {
  const auto group = std::ranges::upper_bound(groups_, variable.first(), {}, &Group::first) - 1;
  const std::int64_t size = element_count(variable.shape);
  LinearMap map{.from = group->count, .to = size};
  if (size < group->count) {
    map.kind = LinearMap::Kind::Gather;
    map.walk = straight_walk(variable.first() - group->first, size);
  }
  return {group - groups_.begin(), map};
}

}  // namespace abound::ir::relax
