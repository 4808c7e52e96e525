// The stages of compilation as text, for `emit`.
#pragma once

#include <array>

#include "api/view.h"

namespace abound::tools {

enum class Stage : std::uint8_t { Ast, Ir, Lowered, Llvm, Asm };

inline constexpr std::array<std::string_view, 5> stage_names = {"ast", "ir", "lowered", "llvm",
                                                                "asm"};
std::optional<Stage> find_stage(std::string_view name);

struct EmitOptions {
  Stage stage = Stage::Ir;
  // These two replace what a query says.
  std::optional<int> degree;
  std::optional<ir::Method> method;
  std::string cpu;  // Empty for this processor.
};

// Any stage after the syntax tree. `name` is that of the machine code.
std::string stage_text(const ir::Function& function, const std::string& name,
                       ir::LowerOptions lowering, const EmitOptions& options);
// The same for a query's expression, lowered as the query asks.
std::string stage_text(const api::Query& query, const EmitOptions& options);

}  // namespace abound::tools
