// One thread's share of a branch and bound search.
#pragma once

#include "solvers/optimization/appraiser.h"
#include "solvers/optimization/contact.h"
#include "solvers/optimization/descent.h"
#include "solvers/optimization/goal.h"
#include "solvers/optimization/monotonicity.h"

namespace abound::solvers::optimization {

// The infimum over the explorer's boxes is at least the least of `lower_bound()`, the incumbent's
// value and the ceiling. With all explorers of a search together, that holds for the whole region.
template <class Real>
class Explorer {
 public:
  Explorer(const Problem<Real>& problem, const Settings& settings);

  // Takes on the whole region.
  void start();
  bool has_work(const Goal<Real>& goal) const {
    return lowest_waiting() < min(aim(goal).cutoff, goal.horizon);
  }
  // Cuts the most promising boxes and bounds the pieces, as one batch.
  void run_round(const Goal<Real>& goal);

  Real lower_bound() const { return min(lowest_waiting(), floor); }
  Aim<Real> aim(const Goal<Real>& goal) const {
    Real upper = best.value.hi;
    return {min(best.exists() ? upper - goal.gap : upper, goal.ceiling), min(upper, goal.ceiling)};
  }

  Queue<Real> queue;
  Incumbent<Real> best;
  // Of the boxes that no cut can help, the least bound and the box that has it.
  Real floor = infinity;
  Obstacle obstacle;
  std::size_t boxes = 0;
  std::size_t boxes_to_keep = 0;
  std::vector<KeptBox> kept;

 private:
  Real lowest_waiting() const { return min(queue.lowest_bound(), dive_.lowest_bound()); }
  void file_survivors(const Goal<Real>& goal);
  void fill_batch(const Goal<Real>& goal);
  void place_centers(const Goal<Real>& goal);
  void improve_incumbent(const Goal<Real>& goal);
  std::size_t most_promising_center() const;
  void sample_rough_boxes(const Goal<Real>& goal);
  bool is_noise(const Survivor<Real>& survivor, const Interval<Real>& value) const;
  bool is_hopeless(const Survivor<Real>& survivor, ConstBox<Real> sides, const Real& gap) const;
  void settle(std::size_t survivor, const Goal<Real>& goal);
  void keep_boxes();

  const Problem<Real>& problem_;
  std::size_t largest_batch_;
  Queue<Real> dive_;  // At most one box, which goes ahead of the queue.
  std::vector<Interval<Real>> pieces_;
  std::vector<Rank<Real>> ranks_;  // Of each piece's parent.
  Batch<Real> batch_;
  Survivors<Real> survivors_;
  std::vector<std::size_t> suspects_;

  Appraiser<Real> appraiser_;
  Monotonicity<Real> monotonicity_;
  Contact<Real> contact_;
  Sampler<Real> sampler_;
  Descent<Real> descent_;
  Backoff polishing_;
  std::size_t next_restart_ = 0;
};

}  // namespace abound::solvers::optimization
