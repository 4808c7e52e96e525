// The boxes of a round that its first bounds could not rule out, as the later tests see them.
#pragma once

#include "solvers/optimization/problem.h"
#include "solvers/optimization/queue.h"

namespace abound::solvers::optimization {

template <class Real>
struct Survivor {
  std::size_t box;  // In the round's batch.
  Rank<Real> rank;  // A bound of infinity rules the box out.
  bool is_rough;
  bool is_constrained;  // Some constraint may fail in it.
};

// What a round is after. Points above `level` do not matter, and a box whose bound reaches
// `cutoff` needs no more work.
template <class Real>
struct Aim {
  Real cutoff, level;
};

template <class Real>
class Survivors {
 public:
  explicit Survivors(std::size_t variables) : variables_(variables) {}

  std::size_t size() const { return all_.size(); }
  Survivor<Real>& operator[](std::size_t s) { return all_[s]; }
  Box<Real> sides(std::size_t s) { return Box<Real>(sides_).subspan(s * variables_, variables_); }
  // How much a cut of each variable should help.
  std::span<double> scores(std::size_t s) {
    return std::span(scores_).subspan(s * variables_, variables_);
  }

  void clear() { all_.clear(); }
  // Makes room for the sides and scores of the next one.
  void prepare() {
    if (sides_.size() > size() * variables_) return;
    sides_.resize((size() + 1) * variables_);
    scores_.resize(sides_.size());
  }
  void add(Survivor<Real> survivor) { all_.push_back(std::move(survivor)); }

 private:
  std::size_t variables_;
  std::vector<Survivor<Real>> all_;
  std::vector<Interval<Real>> sides_;
  std::vector<double> scores_;
};

// Rations a test that may not pay: the longer it fails, the more turns it sits out.
class Backoff {
 public:
  bool is_due() {
    if (wait_ == 0) return true;
    --wait_;
    return false;
  }
  void record(bool paid) {
    pause_ = paid ? pause_ / 4 : std::min(2 * pause_ + 1, 63U);
    wait_ = paid ? 0 : pause_;
  }

 private:
  unsigned wait_ = 0, pause_ = 0;
};

}  // namespace abound::solvers::optimization
