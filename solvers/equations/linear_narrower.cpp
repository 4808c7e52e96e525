#include "solvers/equations/linear_narrower.h"

#include <cmath>

namespace abound::solvers::equations {
namespace {

// Programs that never help cost this share of the search.
constexpr double allowance = 0.125;
// What it saves to halve a box, in boxes.
constexpr double worth_of_halving = 2;

}  // namespace

bool LinearNarrower::narrow(Box<double> sides, double work) {
  credit_ += allowance * work;
  if (credit_ < 0) return true;
  if (!relaxation_) {
    if (sides.size() == 1 || !problem_.flat() || !optimization::LinearProgram::is_available()) {
      credit_ = -infinity;
      return true;
    }
    relaxation_.emplace(problem_);
  }
  const std::vector<Interval<double>> before(sides.begin(), sides.end());
  const double start = relaxation_->work();
  const bool is_left = relaxation_->bound(sides, infinity) < infinity &&
                       (relaxation_->point.empty() || relaxation_->tighten(sides));
  const auto most = static_cast<double>(2 * sides.size());
  const double halvings = is_left ? min(-std::log2(share_kept<double>(before, sides)), most) : most;
  const double spent = relaxation_->work() - start;
  credit_ = min(credit_ + halvings * worth_of_halving * work - spent, 64 * spent);
  return is_left;
}

}  // namespace abound::solvers::equations
