// From a source to syntax trees.
#pragma once

#include <functional>

#include "frontend/syntax/ast.h"
#include "frontend/text/source.h"

namespace abound::frontend {

// Hands over each statement as soon as it is read. Throws ir::Error at the first mistake, which a
// bare expression is unless `bare_expressions` is set.
void parse(const Source& source, bool bare_expressions,
           const std::function<void(ast::Statement)>& take);

}  // namespace abound::frontend
