// What all solvers share: their input, their budget and how they end.
//
// A solver is a template over Real, instantiated for double and BigFloat. It sets the rounding mode
// itself, and takes the working precision from the calling thread.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <optional>
#include <vector>

#include "codegen/compiler.h"
#include "runtime/cancellation.h"
#include "solvers/tolerance.h"

namespace abound::ir {
class ExactNumber;
}

namespace abound::solvers {

using codegen::Batch;
class Crew;
class Ledger;

// A variable's region. Its ends are exact reals, each known to lie in an interval. An infinite end
// is [-inf, -largest] or [largest, inf], with the largest finite Real.
template <class Real>
struct Extent {
  static Extent from_zero_on() {
    return {.lo = zero<Real>(), .hi = infinite_end<Real>(), .is_unbounded_above = true};
  }
  Interval<Real> outer() const { return {lo.neg_lo, hi.hi}; }
  void set_end(bool is_upper, const Interval<Real>& end) {
    (is_upper ? hi : lo) = end;
    (is_upper ? exact_hi : exact_lo) = nullptr;
    (is_upper ? is_unbounded_above : is_unbounded_below) = false;
    (is_upper ? lacks_hi : lacks_lo) = false;
  }
  static void fields(auto& self, auto& coder) {
    coder(self.lo, self.hi, self.exact_lo, self.exact_hi, self.is_unbounded_below,
          self.is_unbounded_above, self.lacks_lo, self.lacks_hi);
  }

  Interval<Real> lo, hi;
  // Null if nothing more is known of an end than its interval.
  std::shared_ptr<const ir::ExactNumber> exact_lo, exact_hi;
  // Whether that end is infinite, and not just too large for a Real.
  bool is_unbounded_below = false, is_unbounded_above = false;
  // Whether that end is no concern of the search. It may bound the end all the same.
  bool lacks_lo = false, lacks_hi = false;
};

template <class Real>
using Region = std::vector<Extent<Real>>;

// The least box that is sure to hold the region.
template <class Real>
std::vector<Interval<Real>> outer_box(const Region<Real>& region) {
  std::vector<Interval<Real>> box;
  box.reserve(region.size());
  for (const Extent<Real>& extent : region) box.push_back(extent.outer());
  return box;
}

// A point of the true region, one coordinate for each flat variable. Where a variable's region is
// too narrow to be sure of holding a Real, as [0.1, 0.1] is, the coordinate is a Real beside it and
// stands for any value of that variable.
template <class Real>
using Point = std::vector<Real>;

// Under exact equations, a point of Reals can seldom be feasible itself. This box around it holds
// one that is, and what is said of the point's value holds all over the box.
template <class Real>
using Surroundings = std::optional<std::vector<Interval<Real>>>;

enum class Status : std::uint8_t { Ok, Budget, Infeasible, Proved, Refuted, Unknown };

// Why a search stopped short of its goal.
enum class Stop : std::uint8_t { None, Timeout, Interrupt, Memory, Precision };

// Where a search stands, for the progress line, the trace and plots.
struct Progress {
  std::size_t work = 0;  // Boxes, cells or steps.
  Interval<double> bracket;
};

// How to run a search. Threads come from the calling thread's oneTBB arena.
struct Settings {
  using Clock = std::chrono::steady_clock;

  Tolerance tolerance;
  Clock::time_point deadline = Clock::time_point::max();
  double most_work = infinity;                // In interval operations on doubles.
  std::size_t memory = std::size_t{2} << 30;  // Bytes.
  const std::atomic<bool>* interrupt = nullptr;
  // Whether the points of the result must be doubles, whatever the search computes with.
  bool has_double_points = false;
  // Called after each round, by one thread at a time, in round-to-nearest. May be empty.
  std::function<void(const Progress&)> on_progress;
  // How many boxes or cells to keep in the result, for a plot.
  std::size_t boxes_to_keep = 0;
  Ledger* ledger = nullptr;  // Where its state is kept, if anywhere.
  Crew* crew = nullptr;      // Workers in other processes, in place of threads.

  // For a search within a search, which is neither saved nor lent.
  Settings for_helper() const {
    Settings own = *this;
    own.on_progress = nullptr;
    own.boxes_to_keep = 0;
    own.ledger = nullptr;
    own.crew = nullptr;
    return own;
  }

  Stop out_of_time() const {
    if (interrupt && interrupt->load(std::memory_order_relaxed)) return Stop::Interrupt;
    return Clock::now() >= deadline ? Stop::Timeout : Stop::None;
  }
  // Why a search that holds this many bytes has to stop now, if it has to.
  Stop reason_to_stop(std::size_t bytes) const {
    return bytes > memory ? Stop::Memory : out_of_time();
  }

  template <class Real>
  void report(std::size_t work, const Interval<Real>& bracket) const {
    if (!on_progress) return;
    const Progress progress = {work, runtime::convert<double>(bracket)};
    runtime::RoundNearest for_caller;
    runtime::CancellationScope shielded(nullptr);
    on_progress(progress);
  }

  // Runs `work`, and abandons it wherever it is if it goes on past the deadline or an interrupt.
  // Returns why, or None if it came to its own end.
  template <class Work>
  Stop within_time(Work work) const {
    // A search looks at the clock between rounds, and this lets most rounds finish.
    constexpr std::chrono::milliseconds grace(50);
    const runtime::Cancellation cancellation(
        std::min(deadline, Clock::time_point::max() - grace) + grace, interrupt);
    runtime::CancellationScope scope(&cancellation);
    try {
      work();
      return Stop::None;
    } catch (const runtime::Cancelled&) {
      return out_of_time() == Stop::Timeout ? Stop::Timeout : Stop::Interrupt;
    }
  }
};

// The box that most keeps a bracket wide, when no more work at this precision can help.
struct Obstacle {
  static void fields(auto& self, auto& coder) {
    coder(self.box, self.is_in_constraints, self.divergence);
  }

  std::vector<Interval<BigFloat>> box;
  // It is the constraints that cannot be decided there, while the objective is known well enough.
  bool is_in_constraints = false;
  std::string divergence;  // If an integral is proven to diverge there, what its integrand does.
};

template <class Real>
Obstacle obstacle_at(ConstBox<Real> box) {
  Obstacle obstacle;
  for (const Interval<Real>& side : box) obstacle.box.push_back(runtime::convert<BigFloat>(side));
  return obstacle;
}

// What every result has. A solver throws ir::Error if the function has a value nowhere.
struct Outcome {
  Status status = Status::Ok;
  // With the status Ok, this is why further digits were not found.
  Stop stop = Stop::None;
  std::optional<Obstacle> obstacle;  // Only with Stop::Precision.
  // Absent if the function is proven to have a value on the whole region.
  std::optional<ir::Fault> possible_fault;
  bool lacks_point = false;  // A search for one found none that is proven to meet the constraints.
};

// A box of a search and a bound on the function over it, for plots.
struct KeptBox {
  std::vector<Interval<double>> sides;
  Interval<double> range;
};

template <class Real>
KeptBox kept_box(ConstBox<Real> sides, const Interval<Real>& range) {
  KeptBox box{.range = runtime::convert<double>(range)};
  for (const Interval<Real>& side : sides) box.sides.push_back(runtime::convert<double>(side));
  return box;
}

}  // namespace abound::solvers
