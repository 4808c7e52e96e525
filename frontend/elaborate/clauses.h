// Which clauses each query takes. The grammar gives them all one form.
#pragma once

#include "frontend/syntax/ast.h"

namespace abound::frontend {

// Throws if a clause is missing, out of place, or names a variable twice.
void check_clauses(const ast::Statement& statement);

}  // namespace abound::frontend
