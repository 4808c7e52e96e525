// Cutting long work short: lowering, one evaluation, or arithmetic on very long numbers.
//
// Such work calls `poll` as it goes. Inside a CancellationScope that throws once the time is up, so
// whoever opens a scope must keep what it has proven apart from what it is working on.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <utility>

namespace abound::runtime {

class Cancelled : public std::exception {
 public:
  const char* what() const noexcept override { return "interrupted"; }
};

// When to give up. Safe to use from several threads.
class Cancellation {
 public:
  using Clock = std::chrono::steady_clock;

  // `flag` may be null.
  Cancellation(Clock::time_point cutoff, const std::atomic<bool>* flag)
      : cutoff_(cutoff), flag_(flag) {}

  // Whether it would strike during work that cannot poll and takes so long.
  bool is_due_within(Clock::duration span) const {
    return (flag_ && flag_->load(std::memory_order_relaxed)) || Clock::now() + span >= cutoff_;
  }
  bool check() const {
    if (!has_struck() && is_due_within({})) has_struck_ = true;
    return has_struck();
  }
  // Whether a check has found it due, so that some work may have been left out.
  bool has_struck() const { return has_struck_; }

 private:
  Clock::time_point cutoff_;
  const std::atomic<bool>* flag_;
  mutable std::atomic<bool> has_struck_ = false;
};

// Subjects the calling thread to a cancellation, or shields it if that is null.
class CancellationScope {
 public:
  explicit CancellationScope(const Cancellation* cancellation)
      : outer_(std::exchange(current_, cancellation)) {}
  ~CancellationScope() { current_ = outer_; }
  CancellationScope(const CancellationScope&) = delete;
  CancellationScope& operator=(const CancellationScope&) = delete;

  static const Cancellation* current() { return current_; }

 private:
  static inline thread_local const Cancellation* current_ = nullptr;
  const Cancellation* outer_;
};

// `work` is about the nanoseconds since the caller last asked, which spares most looks at the
// clock.
inline bool is_cancelled(std::int64_t work) {
  constexpr std::int64_t work_between_checks = 100'000;
  static thread_local std::int64_t unchecked = 0;
  const Cancellation* cancellation = CancellationScope::current();
  if (!cancellation) return false;
  if ((unchecked += work) < work_between_checks) return cancellation->has_struck();
  unchecked = 0;
  return cancellation->check();
}

inline void poll(std::int64_t work) {
  if (is_cancelled(work)) throw Cancelled();
}

}  // namespace abound::runtime
