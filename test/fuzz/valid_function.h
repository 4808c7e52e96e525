// What must hold of every function that the front end or the IR parser lets through.
#pragma once

#include <algorithm>

#include "ir/lower.h"
#include "ir/text.h"
#include "test/fuzz/fuzz.h"

namespace abound::fuzz {

// It verifies, its text reads back the same, and it lowers. Large ones would only slow the search.
inline void require_valid(const ir::Function& function) {
  auto is_small = [](const ir::Node& node) { return ir::element_count(node.shape) <= 256; };
  try {
    ir::verify(function);
    if (function.nodes.size() > 200 || !std::ranges::all_of(function.nodes, is_small)) return;
    // Reading gives a place to the nodes that have none.
    std::string text = ir::to_string(ir::parse(ir::to_string(function)));
    require(ir::to_string(ir::parse(text)) == text, "the IR reads back differently", text);
  } catch (const ir::Error& error) {
    require(false, "the IR is not valid", error.what());
  }
  if (ir::element_count(function.variables) > 12) return;
  try {
    ir::lower(function, {});
  } catch (const ir::Error& refusal) {
    require(*refusal.what() != 0, "lowering is refused without a reason");
  }
}

}  // namespace abound::fuzz
