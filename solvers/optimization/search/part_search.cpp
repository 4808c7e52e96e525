#include "solvers/optimization/search/part_search.h"

#include "codegen/threads.h"
#include "solvers/optimization/problem_bytes.h"

namespace abound::solvers::optimization {
namespace {

// Threads take about a millisecond to start. This is the work of several, in interval operations.
constexpr double work_before_threads = 1 << 22;
// Between two of these the workers share their incumbents and their best boxes.
constexpr std::chrono::milliseconds long_turn{4};
constexpr std::size_t boxes_to_deal = 64;  // A full batch for each.
// What a search that is stuck goes on for: a few milliseconds, and twice that to find a refutation.
constexpr double work_when_stuck = 1 << 22;

}  // namespace

template <class Real>
PartSearch<Real>::PartSearch(const Problem<Real>& problem, const Settings& settings,
                             Bounding bounding)
    : settings_(settings), problem_(problem), bounding_(bounding) {
  workers_.push_back(std::make_unique<SearchWorker<Real>>(problem, settings, bounding));
  lead().start();
  if (!settings.ledger) return;
  const char* role = bounding == Bounding::Linear ? "linear" : "quadratic";
  page_.emplace(
      *settings.ledger, key_of(problem, role, *settings.ledger),
      [this](ir::Decoder& in) { resume(in); }, [this](ir::Encoder& out) { encode(out); });
}

template <class Real>
void PartSearch<Real>::resume(ir::Decoder& in) {
  const auto head = RecordHead<Real>::decode(in);
  ceiling_ = head.ceiling;
  stuck_since_ = head.stuck_since;
  lead().queue.clear();
  lead().join(in, problem_.space, problem_.constraints());
  least_ = least_bound();
}

template <class Real>
void PartSearch<Real>::encode(ir::Encoder& out) const {
  Frontier<Real> all(problem_.variables());
  for (const auto& each : workers_) all.join_findings(*each);
  out(RecordHead<Real>{ceiling_, stuck_since_});
  all.encode(out);
  for (const auto& each : workers_) {
    for (const Queue<Real>* queue : each->queues()) all.encode_boxes(*queue, out);
  }
  if (!lender_) return;
  for (const Frontier<Real>& part : lender_->parts()) all.encode_boxes(part.queue, out);
}

template <class Real>
bool PartSearch<Real>::advance(Goal<Real> goal) {
  ceiling_ = min(ceiling_, goal.ceiling);
  goal.horizon = horizon(goal);
  if (std::ranges::none_of(workers_, [&](const auto& each) { return each->has_work(goal); }) &&
      !(lender_ && lender_->lower_bound() < lead().limit(goal))) {
    return false;
  }
  const bool has_picture = lead().kept.size() == lead().boxes_to_keep;
  if (settings_.crew) {
    if (!lender_ && has_picture && lead().work > work_before_lending)
      lender_.emplace(problem_, settings_, bounding_, lead());
  } else if (!has_hired_ && has_picture && lead().work > work_before_threads &&
             lead().queue.size() >= boxes_to_deal) {
    hire_workers();
  }
  // Searches that have lent their boxes spend their turns waiting, and beside them one round would
  // be too short a turn.
  const bool do_others_wait = settings_.crew && settings_.crew->is_busy();
  if (lender_) {
    lender_->advance(goal);
  } else if (workers_.size() > 1 || do_others_wait) {
    take_long_turn(goal);
  } else {
    lead().run_round(goal);
  }
  least_ = least_bound();
  return true;
}

template <class Real>
Real PartSearch<Real>::least_bound() const {
  Real least = lender_ ? lender_->lower_bound() : Real(infinity);
  for (const auto& each : workers_) least = min(least, each->lower_bound());
  return least;
}

// The goal is out of reach if a box that no cut can help, or the incumbent's own value, is already
// too low. The search then goes on for a while, in case a better point turns up, and after that
// only with boxes that would narrow the bracket noticeably.
template <class Real>
Real PartSearch<Real>::horizon(const Goal<Real>& goal) {
  Real floor = best().exists() && !goal.seeks_contact ? best().value.lo() : Real(infinity);
  for (const auto& each : workers_) floor = min(floor, each->floor.bound);
  if (!(floor < lead().aim(goal).cutoff)) {
    stuck_since_ = 0;
    return infinity;
  }
  if (stuck_since_ == 0) stuck_since_ = work();
  const double grace = work_when_stuck * (goal.seeks_contact ? 2 : 1);
  if (work() <= 2 * stuck_since_ + grace) return infinity;
  if (goal.seeks_contact || !is_finite(floor)) return -infinity;
  Real slack = best().exists() ? (best().value.hi - floor) * 0.125 : goal.gap;
  return floor - slack;
}

template <class Real>
void PartSearch<Real>::hire_workers() {
  has_hired_ = true;
  for (std::size_t i = 1; i < codegen::thread_count(); ++i) {
    workers_.push_back(std::make_unique<SearchWorker<Real>>(problem_, settings_, bounding_));
    workers_.back()->best = best();
  }
}

// Each worker's best boxes go round the table, so that all have work of about equal promise.
template <class Real>
void PartSearch<Real>::deal_boxes() {
  Queue<Real> deck(problem_.variables());
  for (const auto& each : workers_) {
    for (std::size_t k = 0; k < boxes_to_deal && each->queue.size() > 0; ++k)
      each->queue.pass_lowest_to(deck);
  }
  for (std::size_t k = 0; deck.size() > 0; ++k)
    deck.pass_lowest_to(workers_[k % workers_.size()]->queue);
}

template <class Real>
void PartSearch<Real>::take_long_turn(const Goal<Real>& goal) {
  if (workers_.size() > 1) deal_boxes();
  auto end = std::chrono::steady_clock::now() + long_turn;
  std::atomic<bool> is_anyone_idle = false;
  auto work = [&](std::size_t index) {
    SearchWorker<Real>& worker = *workers_[index];
    while (worker.has_work(goal)) {
      worker.run_round(goal);
      if (is_anyone_idle || std::chrono::steady_clock::now() >= end) return;
    }
    is_anyone_idle = true;
  };
  codegen::in_parallel(workers_.size(), 1, [&](std::size_t first, std::size_t end_index) {
    for (std::size_t index = first; index < end_index; ++index) work(index);
  });
  for (const auto& each : workers_) lead().best.adopt(each->best);
  for (const auto& each : workers_) each->best = best();
}

template <class Real>
Real PartSearch<Real>::lower_bound() const {
  // A reply may come in the turn of another search.
  return min(min(ceiling_, best().value.hi), lender_ ? least_bound() : least_);
}

template <class Real>
Obstacle PartSearch<Real>::obstacle() const {
  const Floor<Real>& lowest = (*std::ranges::min_element(workers_, {}, [](const auto& each) {
                                return each->floor.bound;
                              }))->floor;
  if (!best().exists() || lowest.bound < best().value.lo()) {
    return lowest.bound < Real(infinity) ? lowest.obstacle
                                         : obstacle_at<Real>(problem_.space.outer);
  }
  Obstacle at_incumbent;
  for (const Real& x : best().point) at_incumbent.box.push_back(Interval<BigFloat>::point(x));
  return at_incumbent;
}

template <class Real>
std::size_t PartSearch<Real>::boxes() const {
  std::size_t sum = 0;
  for (const auto& each : workers_) sum += each->boxes;
  return sum;
}

template <class Real>
void PartSearch<Real>::adopt(const Incumbent<Real>& other) {
  for (const auto& each : workers_) each->best.adopt(other);
}

template <class Real>
double PartSearch<Real>::work() const {
  double sum = 0;
  for (const auto& each : workers_) sum += each->work;
  return sum;
}

template <class Real>
std::size_t PartSearch<Real>::bytes() const {
  std::size_t sum = 0;
  for (const auto& each : workers_) sum += each->queue.bytes();
  return sum;
}

template class PartSearch<double>;
template class PartSearch<BigFloat>;

}  // namespace abound::solvers::optimization
