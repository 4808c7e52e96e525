// One thread's share of a branch and bound search.
#pragma once

#include "solvers/optimization/contractors/backoff.h"
#include "solvers/optimization/contractors/contractor.h"
#include "solvers/optimization/graph/shaver.h"
#include "solvers/optimization/local/local_search.h"
#include "solvers/optimization/search/frontier.h"

namespace abound::solvers::optimization {

// Between rounds, the frontiers of all workers together stand for the whole region.
template <class Real>
class SearchWorker : public Frontier<Real> {
 public:
  using Frontier<Real>::queue, Frontier<Real>::best, Frontier<Real>::floor, Frontier<Real>::boxes,
      Frontier<Real>::work;

  SearchWorker(const Problem<Real>& problem, const Settings& settings, Bounding bounding);

  // Takes on the whole region.
  void start();
  // Boxes whose bound reaches it need no work.
  Real limit(const Goal<Real>& goal) const { return min(aim(goal).cutoff, goal.horizon); }
  bool has_work(const Goal<Real>& goal) const { return lowest_waiting() < limit(goal); }
  // Cuts the most promising boxes and bounds the pieces, as one batch.
  void run_round(const Goal<Real>& goal);
  // Puts the box that it follows down into the queue.
  void end_dive();

  Real lower_bound() const { return min(lowest_waiting(), floor.bound); }
  Aim<Real> aim(const Goal<Real>& goal) const { return Aim<Real>::at(goal, best); }
  // With a ledger, these hold all its boxes even if a round was cancelled.
  std::array<const Queue<Real>*, 3> queues() const { return {&queue, &dive_, &in_hand_}; }

  std::size_t boxes_to_keep = 0;
  std::vector<KeptBox> kept;

 private:
  Real lowest_waiting() const { return min(queue.lowest_bound(), dive_.lowest_bound()); }
  void bound_batch(const Goal<Real>& goal);
  void fill_batch(const Goal<Real>& goal);
  void propagate(const Goal<Real>& goal);
  void place_centers(const Goal<Real>& goal);
  void improve_incumbent(const Goal<Real>& goal);
  bool can_afford_descent() const;
  void descend(std::size_t box, std::span<const Real> start, const Goal<Real>& goal);
  std::size_t most_promising_center() const;
  void file_survivors(Round<Real>& round);
  bool is_hopeless(std::size_t box, const Real& gap);
  void keep_boxes();

  const Problem<Real>& problem_;
  std::size_t largest_batch_;
  Queue<Real> dive_;  // At most one box, which goes ahead of the queue.
  bool is_saved_;
  Queue<Real> in_hand_;  // If it is saved, those that the round has taken.
  std::vector<Interval<Real>> pieces_;
  std::vector<Rank<Real>> ranks_;  // Of each piece's parent.
  Batch<Real> batch_;
  Survivors<Real> survivors_;
  Contractors<Real> contractors_;
  Shaver<Real> shaver_;

  LocalSearch<Real> local_search_;
  Backoff polishing_;
  std::size_t next_restart_ = 0;
};

}  // namespace abound::solvers::optimization
