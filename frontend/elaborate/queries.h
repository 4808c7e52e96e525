// From the syntax of a query to its checked form.
#pragma once

#include "frontend/elaborate/environment.h"

namespace abound::frontend {

// A bare expression counts as a print query.
std::shared_ptr<const api::Query> make_query(const ast::Statement& statement,
                                             Environment& environment);

std::vector<std::string_view> distribution_names();

}  // namespace abound::frontend
