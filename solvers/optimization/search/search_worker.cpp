#include "solvers/optimization/search/search_worker.h"

#include "solvers/optimization/search/branching.h"

namespace abound::solvers::optimization {
namespace {

constexpr std::size_t lanes = 4;  // So many boxes cost the engines no more than one.
// Larger batches are hardly faster for each box, and bound boxes that a better point would spare.
constexpr std::size_t max_batch = 64;
constexpr std::size_t boxes_per_further_vector = 128;
// A round stays this short, a few milliseconds, so that the deadline is seen in time.
constexpr std::size_t work_in_round = 1 << 22;
// Between local searches, even in a young search.
constexpr std::size_t least_boxes_between_restarts = 24;
// The incumbent should leave nearly all of the gap to the lower bound.
constexpr double share_of_gap = 0x1p-6;

}  // namespace

template <class Real>
SearchWorker<Real>::SearchWorker(const Problem<Real>& problem, const Settings& settings,
                                 Bounding bounding)
    : Frontier<Real>(problem.variables()),
      problem_(problem),
      largest_batch_(std::clamp<std::size_t>(work_in_round / problem.cost(), 2,
                                             bounding == Bounding::Linear ? 2 : max_batch)),
      dive_(problem.variables()),
      is_saved_(settings.ledger != nullptr),
      in_hand_(problem.variables()),
      survivors_(problem.variables()),
      contractors_(make_contractors(problem, settings, bounding)),
      shaver_(problem),
      local_search_(problem, settings) {}

template <class Real>
void SearchWorker<Real>::start() {
  queue.push({-infinity, 0, 0}, {}, problem_.space.outer);
}

template <class Real>
void SearchWorker<Real>::run_round(const Goal<Real>& goal) {
  fill_batch(goal);
  propagate(goal);
  if (!ranks_.empty()) bound_batch(goal);
  in_hand_.clear();
}

template <class Real>
void SearchWorker<Real>::end_dive() {
  if (dive_.size() > 0) dive_.pass_lowest_to(queue);
}

template <class Real>
void SearchWorker<Real>::bound_batch(const Goal<Real>& goal) {
  place_centers(goal);
  batch_.evaluate(problem_.model.for_boxes());
  keep_boxes();
  improve_incumbent(goal);
  boxes += ranks_.size();

  survivors_.reset(batch_, ranks_);
  Round<Real> round{goal, batch_, survivors_, best, floor, boxes};
  for (const auto& contractor : contractors_) contractor->contract(round);
  file_survivors(round);
  work += round.further_work + static_cast<double>(ranks_.size() * problem_.cost());
  if (!round.promising_point.empty() && can_afford_descent())
    descend(0, round.promising_point, goal);
}

// A smaller box gets a narrower enclosure, so this comes before the evaluation.
template <class Real>
void SearchWorker<Real>::propagate(const Goal<Real>& goal) {
  if (problem_.constraints() == 0) return;
  const std::size_t n = problem_.variables(), count = ranks_.size();
  const Real level = aim(goal).level;
  std::size_t left = 0;
  for (std::size_t b = 0; b < count; ++b) {
    if (!shaver_.narrow(Box<Real>(pieces_).subspan(b * n, n), level)) continue;
    for (std::size_t i = 0; i < n; ++i) std::swap(pieces_[left * n + i], pieces_[b * n + i]);
    std::swap(ranks_[left++], ranks_[b]);
  }
  ranks_.erase(ranks_.begin() + static_cast<std::ptrdiff_t>(left), ranks_.end());
  boxes += count - left;
  work += shaver_.take_work();
}

// Under constraints a descent may cost as much as thousands of boxes.
template <class Real>
bool SearchWorker<Real>::can_afford_descent() const {
  constexpr double first_allowance = 1 << 20;
  const double share = best.exists() ? 0.125 : 0.5;
  return problem_.constraints() == 0 || local_search_.work() <= first_allowance + share * work;
}

template <class Real>
void SearchWorker<Real>::descend(std::size_t box, std::span<const Real> start,
                                 const Goal<Real>& goal) {
  const double before = local_search_.work();
  local_search_.run(batch_, box, start, goal.gap * share_of_gap, best);
  if (problem_.constraints() > 0) work += local_search_.work() - before;
}

// If the gap cannot close exactly, as when the function touches its minimum along a curve, that
// shows only in tiny boxes. Following one line of boxes down finds it long before the queue would.
template <class Real>
void SearchWorker<Real>::file_survivors(Round<Real>& round) {
  const Goal<Real>& goal = round.goal;
  Aim<Real> now = aim(goal);
  std::size_t diver = survivors_.size();
  for (std::size_t s = 0; s < survivors_.size() && goal.seeks_contact; ++s) {
    const Rank<Real>& rank = survivors_[s].rank;
    if (rank.bound >= now.cutoff) continue;
    if (diver == survivors_.size() || std::pair(survivors_[diver].rank.depth, rank.bound) <
                                          std::pair(rank.depth, survivors_[diver].rank.bound))
      diver = s;
  }

  for (std::size_t s = 0; s < survivors_.size(); ++s) {
    Survivor<Real>& survivor = survivors_[s];
    if (survivor.rank.bound >= now.level) continue;
    ConstBox<Real> sides = survivors_.sides(s);
    Plan plan = plan_cuts(problem_, batch_, s, survivor.is_rough, sides, survivors_.scores(s));
    plan.is_rough = plan.is_rough || goal.seeks_contact;
    if ((plan.cut_count == 0 && !plan.has_shrunk) || is_hopeless(s, goal.gap)) {
      // Its one feasible point may be the best of all.
      if (survivor.is_constrained && survivor.rank.bound < now.cutoff && can_afford_descent()) {
        std::vector<Real> middle;
        for (const Interval<Real>& side : sides) middle.push_back(midpoint(side));
        descend(s, middle, goal);
      }
      round.settle(s);
    } else {
      (s == diver ? dive_ : queue).push(survivor.rank, plan, sides);
    }
  }
}

// A young search takes few boxes at a time, since its incumbent may yet make the others needless.
// With too few boxes to fill the vector lanes, a box is cut twice.
template <class Real>
void SearchWorker<Real>::fill_batch(const Goal<Real>& goal) {
  std::size_t wanted =
      std::min<std::size_t>(lanes * (1 + boxes / boxes_per_further_vector), largest_batch_);
  const Real below = limit(goal);
  pieces_.clear();
  ranks_.clear();
  while (dive_.size() > 0 || (ranks_.size() + 2 <= wanted && queue.lowest_bound() < below)) {
    auto [rank, plan, box] = (dive_.size() > 0 ? dive_ : queue).pop();
    if (is_saved_) in_hand_.push(rank, plan, box);
    bool is_alone = ranks_.empty() && !(queue.lowest_bound() < below);
    int rounds = is_alone && wanted >= lanes ? 2 : 1;
    ranks_.resize(ranks_.size() + cut_box(problem_, box, plan, rounds, pieces_), rank);
  }
}

// A box that holds the incumbent, or nearly, is expanded about it. There the slopes vanish or point
// out of the region, so that a convex model closes the box at once: this is what keeps boxes from
// clustering around a minimiser.
template <class Real>
void SearchWorker<Real>::place_centers(const Goal<Real>& goal) {
  // Of a side. A center further out would cost more than it gains.
  constexpr double nearly = 0x1p-5;
  std::size_t n = problem_.variables();
  batch_.boxes.resize(n, ranks_.size());
  for (std::size_t b = 0; b < ranks_.size(); ++b) {
    const Interval<Real>* sides = pieces_.data() + b * n;
    bool is_near = best.exists() && best.value.hi <= goal.ceiling;
    for (std::size_t i = 0; i < n && is_near; ++i) {
      Real rim = is_bounded(sides[i]) ? width(sides[i]) * nearly : Real(0.0);
      is_near = contains(sides[i] + Interval<Real>{rim, rim}, best.point[i]);
    }
    for (std::size_t i = 0; i < n; ++i) {
      Real wish = is_near ? best.point[i] : midpoint(sides[i]);
      batch_.boxes.set(b, i, sides[i], problem_.space.place(i, sides[i], wish));
    }
  }
}

// Descends from each center that beats the incumbent, for as long as that pays, and from the best
// center of a round each time that the search has grown by a quarter.
template <class Real>
void SearchWorker<Real>::improve_incumbent(const Goal<Real>& goal) {
  Real before = best.value.hi;
  std::size_t start = 0;
  // With a pinned variable, no center is sure to lie in the region.
  for (std::size_t b = 0; b < ranks_.size() && !problem_.space.has_pinned(); ++b) {
    auto value = [&](std::size_t output) { return batch_.coefficient(b, 0, output); };
    if (offer(problem_, batch_, b, value, best)) start = b;
  }
  bool has_improved = best.value.hi + goal.gap < before;
  if (!has_improved || !polishing_.is_due()) {
    if (boxes < next_restart_ || !can_afford_descent()) return;
    next_restart_ = boxes + boxes / 4 + least_boxes_between_restarts;
    start = most_promising_center();
  }
  before = best.value.hi;
  descend(start, {}, goal);
  if (has_improved) polishing_.record(best.value.hi + goal.gap < before);
}

// The lowest one, if possible of those whose box does not hold the incumbent.
template <class Real>
std::size_t SearchWorker<Real>::most_promising_center() const {
  std::size_t chosen = 0;
  Real least = infinity;
  for (std::size_t b = 0; b < ranks_.size(); ++b) {
    bool is_explored = best.exists();
    for (std::size_t i = 0; i < problem_.variables() && is_explored; ++i) {
      is_explored = contains(batch_.side(b, i), best.point[i]);
    }
    bool is_infeasible = batch_.is_undefined(b);
    for (std::size_t k = 0; k < problem_.constraints() && !is_infeasible; ++k) {
      is_infeasible = !problem_.demands[k].may_hold(batch_.range(b, 1 + k));
    }
    Real value = batch_.coefficient(b, 0).hi;
    if (is_explored || is_infeasible || !(value < least)) continue;
    least = value;
    chosen = b;
  }
  return chosen;
}

// Constraints that leave no room, as dependent equations do, may never be proven to hold.
// Cutting their boxes further once the objective is known on them would only multiply them.
template <class Real>
bool SearchWorker<Real>::is_hopeless(std::size_t box, const Real& gap) {
  if (!survivors_[box].is_constrained || !(width(batch_.range(box)) < gap * 0.25)) return false;
  // A local search that finds no room in so many steps of a witness will find none in fewer.
  Real resolution = problem_.space.witness_spacing() * 0x1p16;
  return std::ranges::all_of(survivors_.sides(box), [&](const Interval<Real>& side) {
    return width(side) <= mignitude(side) * resolution;
  });
}

template <class Real>
void SearchWorker<Real>::keep_boxes() {
  for (std::size_t b = 0; b < ranks_.size() && kept.size() < boxes_to_keep; ++b) {
    const std::size_t n = problem_.variables();
    kept.push_back(kept_box(ConstBox<Real>(pieces_).subspan(b * n, n), batch_.range(b)));
  }
}

template class SearchWorker<double>;
template class SearchWorker<BigFloat>;

}  // namespace abound::solvers::optimization
