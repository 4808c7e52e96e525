// The functions that every program has.
#pragma once

#include <span>

#include "frontend/syntax/ast.h"

namespace abound::frontend {

class BuiltinCall;
class Elaborator;

struct Builtin {
  std::string_view name;
  ir::Value (BuiltinCall::*make)();
  std::vector<std::string_view> parameters;
  std::size_t required = 1;
  bool takes_loop = false;  // In place of all its arguments.
  // The position from which it takes any number of arguments. Later parameters need their labels.
  std::optional<std::size_t> repeated;
};

std::span<const Builtin> builtins();
const Builtin* find_builtin(std::string_view name);

ir::Value call_builtin(const Builtin& builtin, const ast::Expr& call,
                       std::span<const ast::Expr* const> arguments, Elaborator& elaborator);

// What `true` or `false` means, in any case of letters.
std::optional<bool> as_truth(const ast::Expr& expr);
// The same, and the text of a string, for the argument or option called `what`. Both throw.
bool truth_of(const ast::Expr& expr, std::string_view what);
std::string_view string_of(const ast::Expr& expr, std::string_view what);

}  // namespace abound::frontend
