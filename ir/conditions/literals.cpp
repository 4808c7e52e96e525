#include "ir/conditions/literals.h"

namespace abound::ir {

void append_literals(std::span<const Node> nodes, Value condition, bool truth,
                     std::vector<Literal>& literals) {
  std::vector<std::pair<Value, bool>> pending = {{condition, truth}};
  for (std::size_t steps = 0; !pending.empty() && steps < 2 * most_literals; ++steps) {
    const auto [value, holds] = pending.back();
    pending.pop_back();
    const Node& node = nodes[value];
    if (node.op == Op::Test) {
      literals.push_back({node.a, holds ? node.signs() : ~node.signs()});
    } else if (node.op == Op::Not) {
      pending.emplace_back(node.a, !holds);
    } else if (node.op == (holds ? Op::And : Op::Or)) {
      pending.emplace_back(node.a, holds);
      pending.emplace_back(node.b, holds);
    }
  }
}

}  // namespace abound::ir
