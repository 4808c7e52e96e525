// Cuts a source into the tokens of its statements.
#pragma once

#include <AboundLexer.h>
#include <AboundParser.h>

#include "frontend/syntax/ast.h"
#include "frontend/text/source.h"

namespace abound::frontend {

using Grammar = grammar::AboundParser;
using Tokens = std::vector<std::unique_ptr<antlr4::Token>>;

class StatementLexer {
 public:
  // `defines_not` tells whether an earlier source has made `not` a name.
  explicit StatementLexer(const Source& source, bool defines_not = false);

  // The next statement, ending in EOF, or nothing if none is left. Throws ir::Error for a stray
  // character or bracket.
  Tokens next_statement();
  // Whether the text ended where a statement had to go on.
  bool ran_out() const { return ran_out_; }

  ast::Word word(const antlr4::Token& token) const;
  std::string_view text_between(const antlr4::Token& first, const antlr4::Token& last) const;

 private:
  std::unique_ptr<antlr4::Token> take();
  bool ends_here(const Tokens& tokens, const antlr4::Token& separator);
  void append(Tokens& tokens, std::unique_ptr<antlr4::Token> token);
  void close_bracket(Tokens& tokens, const antlr4::Token& closer);
  void find_negations(Tokens& tokens);
  void find_system(Tokens& tokens) const;
  std::size_t type_of_name(const Tokens& before, std::string_view name) const;

  const Source& source_;
  std::unique_ptr<antlr4::CharStream> characters_;
  grammar::AboundLexer lexer_;
  std::unique_ptr<antlr4::Token> next_;
  std::vector<const antlr4::Token*> open_brackets_;
  const antlr4::Token* region_start_ = nullptr;  // The last bracket that followed `in`.
  bool defines_not_;
  bool ran_out_ = false;
};

}  // namespace abound::frontend
