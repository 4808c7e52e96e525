// The tests of branch and bound. Each may shrink the boxes of a round, raise their bounds or rule
// them out, as long as the least value over the feasible points stays that of some point kept, or
// is above the round's level.
#pragma once

#include <memory>

#include "solvers/optimization/contractors/survivors.h"
#include "solvers/optimization/goal.h"
#include "solvers/optimization/local/incumbent.h"

namespace abound::solvers::optimization {

// Points above `level` do not matter, and a box whose bound reaches `cutoff` needs no more work.
template <class Real>
struct Aim {
  static Aim at(const Goal<Real>& goal, const Incumbent<Real>& best) {
    const Real& upper = best.value.hi;
    return {min(best.exists() ? upper - goal.gap : upper, goal.ceiling), min(upper, goal.ceiling)};
  }

  Real cutoff, level;
};

// Of the boxes that no cut can help, the least bound and the box that has it.
template <class Real>
struct Floor {
  Real bound = infinity;
  Obstacle obstacle;
};

template <class Real>
struct Round {
  Aim<Real> aim() const { return Aim<Real>::at(goal, best); }

  // Takes a box out of the search, with the bound that it has.
  void settle(std::size_t box) {
    Survivor<Real>& survivor = survivors[box];
    if (survivor.rank.bound < floor.bound) {
      floor = {survivor.rank.bound, obstacle_at<Real>(survivors.sides(box))};
      // Had the box a feasible point, the gap would close.
      floor.obstacle.is_in_constraints =
          survivor.is_constrained && batch.range(box).hi < aim().cutoff;
    }
    survivor.rank.bound = infinity;
  }

  const Goal<Real>& goal;
  const Batch<Real>& batch;  // The enclosure on each box, as it was at the start.
  Survivors<Real>& survivors;
  Incumbent<Real>& best;
  Floor<Real>& floor;
  std::size_t boxes_so_far;
  double further_work = 0;            // Past the usual cost of its boxes.
  std::vector<Real> promising_point;  // For a local search. May be empty.
};

// For one thread.
template <class Real>
class Contractor {
 public:
  virtual ~Contractor() = default;
  virtual void contract(Round<Real>& round) = 0;
};

template <class Real>
using Contractors = std::vector<std::unique_ptr<Contractor<Real>>>;

// What a search mostly rests on.
enum class Bounding : std::uint8_t { Quadratic, Linear };

// Those that apply to the problem, in the order in which they run.
template <class Real>
Contractors<Real> make_contractors(const Problem<Real>& problem, const Settings& settings,
                                   Bounding bounding);

}  // namespace abound::solvers::optimization
