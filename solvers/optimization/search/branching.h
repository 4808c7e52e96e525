// Which variables to cut a box along, and the cutting.
#pragma once

#include "solvers/optimization/problem.h"
#include "solvers/optimization/search/queue.h"

namespace abound::solvers::optimization {

// Plans for the `sides` that are left of a box of `batch`, and uses up its scores.
template <class Real>
Plan plan_cuts(const Problem<Real>& problem, const Batch<Real>& batch, std::size_t box,
               bool is_rough, ConstBox<Real> sides, std::span<double> scores);

// Appends the sides of at most 2^rounds pieces of `box` to `pieces`, and returns their number.
template <class Real>
std::size_t cut_box(const Problem<Real>& problem, ConstBox<Real> box, const Plan& plan, int rounds,
                    std::vector<Interval<Real>>& pieces);

}  // namespace abound::solvers::optimization
