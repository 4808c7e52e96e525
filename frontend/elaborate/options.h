// The options after `with`.
#pragma once

#include "api/clauses.h"
#include "frontend/elaborate/environment.h"

namespace abound::frontend {

// Changes the options by the settings of `statement`, and notes where each stands. Throws for one
// that the query does not take.
void read_options(const ast::Statement& statement, Environment& environment, api::Clauses& clauses);

}  // namespace abound::frontend
