#include "solvers/optimization/graph/shaver.h"

namespace abound::solvers::optimization {

template <class Real>
Shaver<Real>::Shaver(const Problem<Real>& problem) {
  if (problem.constraints() > 0 && !problem.model.plan().needs_tensors && problem.flat())
    propagator_.emplace(problem);
}

template <class Real>
bool Shaver<Real>::narrow(Box<Real> sides, const Real& level) {
  if (!propagator_ || !propagating_.is_due()) return true;
  before_.assign(sides.begin(), sides.end());
  const bool is_left = propagator_->start(sides, level);
  if (is_left) propagator_->narrow(sides);
  propagating_.record(!is_left || share_kept<Real>(before_, sides) < 0.75);
  return is_left && (sides.size() == 1 || !shaving_.is_due() || shave(sides));
}

// Goes round the variables for as long as that keeps halving the box.
template <class Real>
bool Shaver<Real>::shave(Box<Real> sides) {
  bool has_paid = false, is_left = true;
  for (std::size_t turn = 0, misses = 0; is_left && misses < 2 && turn < 2 * sides.size(); ++turn) {
    before_.assign(sides.begin(), sides.end());
    is_left = propagator_->shave(next_variable_++ % sides.size());
    if (is_left) propagator_->narrow(sides);
    const bool pays = !is_left || share_kept<Real>(before_, sides) < 0.5;
    misses = pays ? 0 : misses + 1;
    has_paid = has_paid || pays;
  }
  shaving_.record(has_paid);
  return is_left;
}

template <class Real>
double Shaver<Real>::take_work() {
  return propagator_ ? std::exchange(propagator_->work, 0) * static_cast<double>(slowdown<Real>())
                     : 0;
}

template class Shaver<double>;
template class Shaver<BigFloat>;

}  // namespace abound::solvers::optimization
