// Narrows a problem's boxes through its operations, with as much effort as pays.
#pragma once

#include "solvers/optimization/contractors/backoff.h"
#include "solvers/optimization/graph/propagator.h"

namespace abound::solvers::optimization {

template <class Real>
class Shaver {
 public:
  explicit Shaver(const Problem<Real>& problem);

  // False if no point of the box is feasible and at most the level.
  bool narrow(Box<Real> sides, const Real& level);
  // Since the last call, in interval operations on doubles.
  double take_work();

 private:
  bool shave(Box<Real> sides);

  std::optional<Propagator<Real>> propagator_;
  Backoff propagating_, shaving_;
  std::vector<Interval<Real>> before_;
  std::size_t next_variable_ = 0;
};

}  // namespace abound::solvers::optimization
