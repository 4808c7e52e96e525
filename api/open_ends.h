// What it means to leave out an end of a region. Bounds over the closed region still hold, so it
// matters only for where points may lie, what may be assumed, and where a value is needed.
#pragma once

#include "api/job.h"

namespace abound::api {

// The query's constraints, after one that excludes its open ends if it has any.
std::vector<Inequality> all_constraints(const QueryView& query);

// Moves the inner bound of each open end inward, so that no search offers that end as a point.
template <class Real>
solvers::Region<Real> without_open_ends(const QueryView& query, solvers::Region<Real> region);

// Dismisses the result's possible fault if that is proven to lie only where open ends and
// constraints leave no point.
void dismiss_excluded_fault(const Job& job, Result& result);

}  // namespace abound::api
