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

namespace abound::solvers {

using runtime::Interval;

// A variable's region. Its ends are exact reals, each known to lie in an interval. An infinite end
// is [-inf, -largest] or [largest, inf].
template <class Real>
struct Extent {
  Interval<Real> lo, hi;

  Interval<Real> outer() const { return {lo.neg_lo, hi.hi}; }
};

template <class Real>
using Region = std::vector<Extent<Real>>;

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
  // A bracket meets it if width <= tolerance * max(1, |value|). A BigFloat, since it may be tiny.
  runtime::BigFloat tolerance = 1e-9;
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
  std::size_t memory = std::size_t{2} << 30;  // Bytes.
  const std::atomic<bool>* interrupt = nullptr;
  // Called after each round, by one thread at a time, in round-to-nearest. May be empty.
  std::function<void(const Progress&)> report;
  // How many boxes or cells to keep in the result, for a plot.
  std::size_t boxes_to_keep = 0;

  Stop out_of_time() const {
    if (interrupt && interrupt->load(std::memory_order_relaxed)) return Stop::Interrupt;
    return std::chrono::steady_clock::now() >= deadline ? Stop::Timeout : Stop::None;
  }
};

// What every result has. A solver throws ir::Error if the function has a value nowhere.
struct Outcome {
  Status status = Status::Ok;
  Stop stop = Stop::None;
  // Absent if the function is proven to have a value on the whole region.
  std::optional<ir::Fault> doubt;
};

// A box of a search and a bound on the function over it, for plots.
struct KeptBox {
  std::vector<Interval<double>> sides;
  Interval<double> range;
};

}  // namespace abound::solvers
