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

// Goes round the variables for as long as each takes a good part off the box.
template <class Real>
bool Shaver<Real>::shave(Box<Real> sides) {
  bool is_left = true;
  std::size_t paid = 0;
  for (; is_left && paid < 2 * sides.size(); ++paid) {
    before_.assign(sides.begin(), sides.end());
    is_left = propagator_->shave(next_variable_++ % sides.size());
    if (is_left) propagator_->narrow(sides);
    if (is_left && !(share_kept<Real>(before_, sides) < 0.7)) break;
  }
  shaving_.record(paid > 0);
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
