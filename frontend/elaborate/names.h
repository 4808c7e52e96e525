// Finds what a name or a call refers to, and explains it when there is nothing.
#pragma once

#include "frontend/elaborate/builtins.h"
#include "frontend/elaborate/environment.h"

namespace abound::frontend {

inline constexpr std::string_view constant_names[] = {"pi", "e", "inf"};

// The error for a name that is neither local, nor a let, nor `pi` or `e`.
ir::Error not_a_value(const ast::Expr& name, const Scope& scope, const Environment& environment);
ir::Error recursive_call(const ast::Expr& call);

// A def or a built-in function, and the argument for each of its parameters.
struct Callee {
  const Global* def = nullptr;
  const Builtin* builtin = nullptr;
  std::vector<const ast::Expr*> arguments;  // Null where an optional one is left out.
};

// Throws if there is no such function, or the arguments do not fit it.
Callee resolve_call(const ast::Expr& call, const Scope& scope, const Environment& environment);

// Checks the names and calls in an expression that is not evaluated: the body of the def `owner`,
// or that of an empty loop.
void check_names(const ast::Expr& expr, Scope& scope, const Environment& environment,
                 std::string_view owner = {});

}  // namespace abound::frontend
