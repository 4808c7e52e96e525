// The variables of a function, in groups that are read as a whole.
#pragma once

#include "ir/relax/linear_map.h"

namespace abound::ir::relax {

// Two reads that overlap are of one group, so that each variable has one coefficient.
class Inputs {
 public:
  struct Group {
    std::int64_t first, count;
    Value center, offset;
  };

  Inputs(const Function& function, Emitter& emitter);

  std::size_t size() const { return groups_.size(); }
  const Group& operator[](std::size_t group) const { return groups_[group]; }
  // Of a Variable node: its group, and the map from that to the node.
  std::pair<std::size_t, LinearMap> source(const Node& variable) const;

 private:
  std::vector<Group> groups_;
};

}  // namespace abound::ir::relax
