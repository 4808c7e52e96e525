// From a source to syntax trees.
#pragma once

#include <functional>

#include "frontend/syntax/ast.h"
#include "frontend/text/source.h"

namespace abound::frontend {

struct Dialect {
  bool has_bare_expressions = false;  // As statements.
  bool defines_not = false;           // An earlier source has made that word a name.
};

// Hands over each statement as soon as it is read. Throws ir::Error at the first mistake.
void parse(const Source& source, const Dialect& dialect,
           const std::function<void(ast::Statement)>& take);

}  // namespace abound::frontend
