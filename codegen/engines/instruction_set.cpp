#include "codegen/engines/instruction_set.h"

#include <algorithm>
#include <cstdlib>
#include <ranges>
#include <string>

#include "ir/error.h"

namespace abound::codegen {
namespace {

const InstructionSet& choose() {
  std::span<const InstructionSet> sets = instruction_sets();
  if (const char* limit = std::getenv("ABOUND_CPU"); limit && *limit) {
    const auto last = std::ranges::find(sets, limit, &InstructionSet::name);
    if (last == sets.end()) {
      std::string names;
      for (const InstructionSet& set : sets)
        names.append(names.empty() ? "" : ", ").append(set.name);
      throw ir::Error("ABOUND_CPU names no instruction set of this build", {}, "it has " + names);
    }
    sets = {sets.begin(), last + 1};
  }
  for (const InstructionSet& set : std::views::reverse(sets)) {
    if (set.runs_here) return set;
  }
  throw ir::Error("this build of abound needs a processor with " + std::string(sets[0].name));
}

const InstructionSet& choose_for_few() {
  const InstructionSet& host = host_instruction_set();
  const bool has_narrower =
      host.name == "avx512" && &host != instruction_sets().data() && (&host - 1)->name == "avx2";
  return has_narrower ? *(&host - 1) : host;
}

}  // namespace

const InstructionSet& host_instruction_set() {
  static const InstructionSet& chosen = choose();
  return chosen;
}

const InstructionSet& instruction_set_for_few() {
  static const InstructionSet& chosen = choose_for_few();
  return chosen;
}

}  // namespace abound::codegen
