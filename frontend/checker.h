// The front end as tools see it: text in, checked queries out.
#pragma once

#include <string_view>

#include "api/view.h"

namespace abound::frontend {

using api::Query;

// Holds the definitions made so far. Mistakes are thrown as ir::Error, with their place.
class Checker {
 public:
  // Interactively, a bare expression is a print query, and a name may be defined again.
  explicit Checker(bool interactive = false);
  ~Checker();

  // Decodes `bytes`, in whatever encoding, and keeps them for diagnostics under `name`. Paths in
  // the text are relative to `folder`. `first_line` numbers its first line.
  std::uint32_t add_source(std::string name, std::string_view bytes, std::string folder,
                           std::uint32_t first_line = 1);
  // Frees a source unless a definition or a query that is still alive refers to it.
  void release_source(std::uint32_t source);

  // Makes a name stand for a constant, as if a let in `source` had.
  void define(std::string_view name, ir::Function constant, std::uint32_t source);

  // Checks all of a source and returns its queries, kernels included. After an error, the
  // definitions are as they were before.
  std::vector<std::shared_ptr<const Query>> check(std::uint32_t source);
  std::string syntax_tree(std::uint32_t source) const;

  // "file:line:column: severity: message", the line, a caret and the hint. Ends in a newline.
  std::string describe(const ir::Error& error, std::string_view severity = "error",
                       bool colour = false) const;

  struct Definition {
    std::string name;
    std::string text;  // The statement as written.
    std::shared_ptr<const Query> kernel;
  };
  std::vector<Definition> definitions() const;
  // The IR of a let or a kernel, or of a def with scalar parameters as its variables.
  ir::Function function_of(std::string_view name);
  // Keywords, options, built-in and defined names that start with `prefix`.
  std::vector<std::string> completions(std::string_view prefix) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Whether the last statement of `text` must go on: a bracket is open, or an operator trails.
bool is_unfinished(std::string_view text);
// Whether `line` goes on with the statement before it.
bool continues_statement(std::string_view line);

}  // namespace abound::frontend
