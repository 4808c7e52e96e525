// The library's entry: from a query to its result.
#pragma once

#include "api/context.h"
#include "api/query.h"

namespace abound::api {

// Throws the errors that show without running the query: in its shapes, options and region.
void inspect(const Query& query);

// Throws ir::Error, placed at the query if at nothing nearer. Prints nothing, writes no file, and
// leaves the process and the calling thread as they were.
Result run(const Query& query, const Context& context = {});

// Calls `body`. An error without a place gets the query's, and so does a lack of memory.
void at_place_of(const Origin& origin, const std::function<void()>& body);

}  // namespace abound::api
