#include "solvers/optimization/explorer.h"

#include "solvers/optimization/branching.h"
#include "solvers/optimization/outskirts.h"

namespace abound::solvers::optimization {
namespace {

constexpr std::size_t lanes = 4;  // So many boxes cost the engines no more than one.
constexpr std::size_t max_batch = 64;
// An easy search is over before the monotonicity test has earned its compilation.
constexpr std::size_t boxes_before_slopes = 48;

}  // namespace

template <class Real>
Explorer<Real>::Explorer(const Problem<Real>& problem, const Settings& settings)
    : queue(problem.variables()),
      problem_(problem),
      // A round stays short enough for the deadline to be seen in time.
      largest_batch_(std::clamp<std::size_t>((1 << 22) / problem.cost(), 2, max_batch)),
      dive_(problem.variables()),
      survivors_(problem.variables()),
      appraiser_(problem),
      monotonicity_(problem),
      contact_(problem, settings),
      sampler_(problem),
      descent_(problem, settings) {}

template <class Real>
void Explorer<Real>::start() {
  queue.push({-infinity, 0, 0}, {}, problem_.domain.outer);
}

template <class Real>
void Explorer<Real>::run_round(const Goal<Real>& goal) {
  fill_batch(goal);
  place_centers(goal);
  batch_.evaluate(problem_.model);
  keep_boxes();
  improve_incumbent(goal);
  boxes += ranks_.size();

  survivors_.clear();
  Aim<Real> now = aim(goal);
  for (std::size_t b = 0; b < ranks_.size(); ++b) {
    appraiser_.appraise(batch_, b, ranks_[b], now, best.multipliers, survivors_);
  }
  if (goal.seeks_contact) contact_.apply(survivors_, now.cutoff, best);
  if (problem_.domain.is_unbounded()) bound_outskirts(problem_, survivors_, now.cutoff);
  sample_rough_boxes(goal);
  if (boxes > boxes_before_slopes) monotonicity_.apply(survivors_, aim(goal).cutoff);
  file_survivors(goal);
}

// If the gap cannot close exactly, as when the function touches its minimum along a curve, that
// shows only in tiny boxes. Following one line of boxes down finds it long before the queue would.
template <class Real>
void Explorer<Real>::file_survivors(const Goal<Real>& goal) {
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
    Plan plan = plan_cuts(problem_, batch_, survivor, sides, survivors_.scores(s));
    plan.is_rough = plan.is_rough || goal.seeks_contact;
    if ((plan.cut_count == 0 && !plan.has_shrunk) || is_hopeless(survivor, sides, goal.gap)) {
      settle(s, goal);
    } else {
      (s == diver ? dive_ : queue).push(survivor.rank, plan, sides);
    }
  }
}

// A young search takes few boxes at a time, since its incumbent may yet make the others needless.
// With too few boxes to fill the vector lanes, a box is cut twice.
template <class Real>
void Explorer<Real>::fill_batch(const Goal<Real>& goal) {
  std::size_t wanted = std::min<std::size_t>(lanes * (1 + boxes / 128), largest_batch_);
  Real limit = min(aim(goal).cutoff, goal.horizon);
  pieces_.clear();
  ranks_.clear();
  while (dive_.size() > 0 || (ranks_.size() + 2 <= wanted && queue.lowest_bound() < limit)) {
    auto [rank, plan, box] = (dive_.size() > 0 ? dive_ : queue).pop();
    bool is_alone = ranks_.empty() && !(queue.lowest_bound() < limit);
    int rounds = is_alone && wanted >= lanes ? 2 : 1;
    ranks_.resize(ranks_.size() + cut_box(problem_.domain, box, plan, rounds, pieces_), rank);
  }
}

// A box that holds the incumbent, or nearly, is expanded about it. There the slopes vanish or point
// out of the region, so that a convex model closes the box at once: this is what keeps boxes from
// clustering around a minimiser.
template <class Real>
void Explorer<Real>::place_centers(const Goal<Real>& goal) {
  std::size_t n = problem_.variables();
  batch_.boxes.resize(n, ranks_.size());
  for (std::size_t b = 0; b < ranks_.size(); ++b) {
    const Interval<Real>* sides = pieces_.data() + b * n;
    bool is_near = best.exists() && best.value.hi <= goal.ceiling;
    for (std::size_t i = 0; i < n && is_near; ++i) {
      Real rim = is_bounded(sides[i]) ? width(sides[i]) * 0x1p-5 : Real(0.0);
      is_near = contains(sides[i] + Interval<Real>{rim, rim}, best.point[i]);
    }
    for (std::size_t i = 0; i < n; ++i) {
      Real wish = is_near ? best.point[i] : midpoint(sides[i]);
      batch_.boxes.set(b, i, sides[i], problem_.domain.place(i, sides[i], wish));
    }
  }
}

// Descends from each center that beats the incumbent, for as long as that pays, and from the best
// center of a round each time that the search has grown by a quarter.
template <class Real>
void Explorer<Real>::improve_incumbent(const Goal<Real>& goal) {
  Real before = best.value.hi;
  std::size_t start = 0;
  // With a pinned variable, no center is sure to lie in the region.
  for (std::size_t b = 0; b < ranks_.size() && !problem_.domain.has_pinned(); ++b) {
    auto value = [&](std::size_t output) { return batch_.coefficient(b, 0, output); };
    if (offer(problem_, batch_, b, value, best)) start = b;
  }
  bool has_improved = best.value.hi + goal.gap < before;
  if (!has_improved || !polishing_.is_due()) {
    if (boxes < next_restart_) return;
    next_restart_ = boxes + boxes / 4 + 24;
    start = most_promising_center();
  }
  before = best.value.hi;
  descent_.run(batch_, start, goal.gap * 0x1p-6, best);
  if (has_improved) polishing_.record(best.value.hi + goal.gap < before);
}

// The lowest one, if possible of those whose box does not hold the incumbent.
template <class Real>
std::size_t Explorer<Real>::most_promising_center() const {
  std::size_t chosen = 0;
  Real least = infinity;
  for (std::size_t b = 0; b < ranks_.size(); ++b) {
    bool is_explored = best.exists();
    for (std::size_t i = 0; i < problem_.variables() && is_explored; ++i) {
      is_explored = contains(batch_.side(b, i), best.point[i]);
    }
    bool is_infeasible = batch_.is_undefined(b);
    for (std::size_t k = 0; k < problem_.constraints() && !is_infeasible; ++k) {
      is_infeasible = !problem_.admits(k, batch_.range(b, 1 + k).hi);
    }
    Real value = batch_.coefficient(b, 0).hi;
    if (is_explored || is_infeasible || !(value < least)) continue;
    least = value;
    chosen = b;
  }
  return chosen;
}

// On a rough box the model says little about the center, so the first few get their center and
// their simplest point evaluated. So do all boxes whose range may be mere rounding error.
template <class Real>
void Explorer<Real>::sample_rough_boxes(const Goal<Real>& goal) {
  const Domain<Real>& domain = problem_.domain;
  auto sample = [&](const auto& coordinate) {
    std::span<Real> point = sampler_.add();
    for (std::size_t i = 0; i < point.size(); ++i) point[i] = coordinate(i);
  };
  Real cutoff = aim(goal).cutoff;
  suspects_.clear();
  for (std::size_t s = 0; s < survivors_.size(); ++s) {
    std::size_t box = survivors_[s].box;
    if (survivors_[s].rank.bound < cutoff && is_noise(survivors_[s], batch_.coefficient(box, 0))) {
      suspects_.push_back(s);
      sample([&](std::size_t i) { return batch_.center(box, i); });
    }
  }
  for (std::size_t s = 0; s < survivors_.size() && sampler_.size() < suspects_.size() + 4; ++s) {
    if (survivors_[s].rank.bound >= cutoff) continue;
    if (!survivors_[s].is_rough && !domain.has_pinned()) continue;
    ConstBox<Real> sides = survivors_.sides(s);
    sample([&](std::size_t i) { return domain.place(i, sides[i], midpoint(sides[i])); });
    sample([&](std::size_t i) { return domain.place(i, sides[i], simplest(sides[i])); });
  }
  if (sampler_.size() == 0) return;
  const Batch<Real>& samples = sampler_.run(best);
  for (std::size_t k = 0; k < suspects_.size(); ++k) {
    if (is_noise(survivors_[suspects_[k]], samples.range(k))) settle(suspects_[k], goal);
  }
}

// Whether the range over a box is hardly wider than the value at one of its points.
template <class Real>
bool Explorer<Real>::is_noise(const Survivor<Real>& survivor, const Interval<Real>& value) const {
  return width(batch_.range(survivor.box)) <= width(value) * 4.0 && is_bounded(value) &&
         !survivor.is_constrained && batch_.is_defined(survivor.box);
}

// Constraints that leave no room, as two that make an equation do, may never be proven to hold.
// Cutting their boxes further once the objective is known on them would only multiply them.
template <class Real>
bool Explorer<Real>::is_hopeless(const Survivor<Real>& survivor, ConstBox<Real> sides,
                                 const Real& gap) const {
  if (!survivor.is_constrained || !(width(batch_.range(survivor.box)) < gap * 0.25)) return false;
  Real resolution = epsilon<Real>() * 0x1p16;
  return std::ranges::all_of(sides, [&](const Interval<Real>& side) {
    return width(side) <= mignitude(side) * resolution;
  });
}

template <class Real>
void Explorer<Real>::settle(std::size_t s, const Goal<Real>& goal) {
  Survivor<Real>& survivor = survivors_[s];
  if (survivor.rank.bound < floor) {
    obstacle = obstacle_at<Real>(survivors_.sides(s));
    // Had the box a feasible point, the gap would close.
    obstacle.is_in_constraints =
        survivor.is_constrained && batch_.range(survivor.box).hi < aim(goal).cutoff;
  }
  floor = min(floor, std::exchange(survivor.rank.bound, Real(infinity)));
}

template <class Real>
void Explorer<Real>::keep_boxes() {
  for (std::size_t b = 0; b < ranks_.size() && kept.size() < boxes_to_keep; ++b) {
    KeptBox& box = kept.emplace_back();
    box.range = runtime::convert<double>(batch_.range(b));
    for (std::size_t i = 0; i < problem_.variables(); ++i) {
      box.sides.push_back(runtime::convert<double>(batch_.side(b, i)));
    }
  }
}

template class Explorer<double>;
template class Explorer<BigFloat>;

}  // namespace abound::solvers::optimization
