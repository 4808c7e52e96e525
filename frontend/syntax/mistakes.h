// Syntax errors in a user's words, with hints for the habits of other languages.
#pragma once

#include <span>

#include "frontend/syntax/ast.h"

namespace abound::frontend {

ir::Error stray_character(const ast::Word& character);
ir::Error qualified_name(const ast::Word& name);
ir::Error mismatched_bracket(const ast::Word& opener, const ast::Word& closer);
// An expression where a file needs a statement. `first` is its first token.
ir::Error not_a_statement(const ast::Word& first);

// What the parser had to have next.
enum class Wanted : std::uint8_t {
  Expression,
  Name,
  Bound,
  To,
  In,
  Assign,
  Comma,
  Colon,
  OpenRound,
  OpenSquare,
  CloseRound,
  CloseSquare,
  CloseCurly,
  End,
};

struct Lexeme {
  enum class Kind : std::uint8_t { Name, Number, Keyword, Other, End };

  ast::Word word;
  Kind kind = Kind::Other;
};

// `statement` ends in a lexeme of kind End.
ir::Error unexpected_token(std::span<const Lexeme> statement, std::size_t at, Wanted wanted);

}  // namespace abound::frontend
