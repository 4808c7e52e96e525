// What a query says and does about the points at which its function has only a limit.
#pragma once

#include "api/job.h"

namespace abound::api {

// Notes in the result's possible fault where the function has a limit in place of a value.
void note_limits(const Job& job, Result& result);

// A bracket of all values of one output, from a short search, which takes limits of every kind. An
// end is infinite where that finds no bound.
Interval<double> range_by_search(const Job& job, std::size_t output);

}  // namespace abound::api
