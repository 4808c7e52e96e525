// The syntax tree. Its text points into the source.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "ir/function.h"

namespace abound::api {
struct Query;
struct QueryForm;
}  // namespace abound::api

namespace abound::frontend::ast {

struct Expr {
  enum class Kind : std::uint8_t {
    Omitted,  // A part of a slice that is left out.
    Number,
    String,
    Name,
    Negate,
    Chain,       // Operands joined from the left by + and -, or by *, / and @. Flat however long.
    Power,       // The base, then the exponent.
    Comparison,  // Operands joined by <, ==, and so on.
    And,         // Of all its operands.
    Or,
    Not,
    Call,        // Of `text`, with the operands as arguments.
    Labelled,    // The argument `text` = operand.
    List,        // Its elements, or one loop.
    Loop,        // For `text` in first operand : second operand, the third, which may be a loop.
    Index,       // A value, then the Subscripts that are applied to it in turn.
    Subscripts,  // Integers and slices.
    Slice,       // Start, stop and step.
    Block,       // Bindings, then the result.
    Binding,     // let `text` = operand.
  };

  Kind kind = Kind::Omitted;
  ir::Location location;  // Of its first token.
  std::string_view text;
  std::vector<Expr> operands;
  std::optional<ir::Rational> number;
  std::string_view joiner;  // The operator before this operand, if there is one.
  ir::Location joiner_location;
};

struct Word {
  std::string_view text;
  ir::Location location;
};

struct Variable {
  // The word after the name and shape: none, `in`, `from`, `~` or `=`.
  enum class Role : std::uint8_t { Plain, In, From, Distributed, Assigned };

  Word name;
  std::optional<Expr> shape;
  Role role = Role::Plain;
  std::vector<Expr> values;  // After `in` both ends and perhaps the center, otherwise one.
  bool lacks_lo = false, lacks_hi = false;  // A round bracket leaves that end out.
};

struct Setting {
  Word name;
  Expr value;
};

struct Statement {
  enum class Kind : std::uint8_t { Let, Def, Query, Expression };

  Kind kind = Kind::Expression;
  ir::Location location;
  std::string_view text;
  Word name;  // What a let, a def or a kernel defines.
  std::vector<Word> parameters;
  Expr body;
  std::vector<Expr> further_equations;  // Of a system, whose first is the body.
  std::string_view subject_text, constraints_text;

  const api::QueryForm* query = nullptr;  // For a bare expression, that of print.
  std::vector<Variable> variables;
  std::vector<Expr> constraints;
  std::vector<Variable> given;
  std::vector<Setting> settings;
};

// The statement as nested lists, with a line for each clause.
std::string to_string(const Statement& statement);

}  // namespace abound::frontend::ast
