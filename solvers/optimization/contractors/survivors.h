// What is left of each box of a round, as the contractors narrow it and raise its bound.
#pragma once

#include "solvers/optimization/search/queue.h"
#include "solvers/search.h"

namespace abound::solvers::optimization {

template <class Real>
struct Survivor {
  Rank<Real> rank;              // A bound of infinity rules the box out.
  bool is_rough = false;        // As in Plan.
  bool is_constrained = false;  // Some constraint may fail in it.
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

  // Starts with all boxes of the batch, each with its parent's rank.
  void reset(const Batch<Real>& batch, std::span<const Rank<Real>> ranks) {
    all_.clear();
    if (sides_.size() < ranks.size() * variables_) {
      sides_.resize(ranks.size() * variables_);
      scores_.resize(sides_.size());
    }
    for (std::size_t box = 0; box < ranks.size(); ++box) {
      all_.push_back({.rank = ranks[box]});
      for (std::size_t i = 0; i < variables_; ++i) sides(box)[i] = batch.side(box, i);
    }
  }

 private:
  std::size_t variables_;
  std::vector<Survivor<Real>> all_;
  std::vector<Interval<Real>> sides_;
  std::vector<double> scores_;
};

}  // namespace abound::solvers::optimization
