// The boxes that wait to be cut, the lowest bound first.
#pragma once

#include <algorithm>
#include <array>
#include <tuple>
#include <vector>

#include "solvers/numbers.h"

namespace abound::solvers::optimization {

// What to do with a box when its turn comes.
struct Plan {
  std::array<std::uint32_t, 2> cuts = {};  // The variables to cut, in order of merit.
  std::uint8_t cut_count = 0;
  bool has_shrunk = false;  // By so much that it is worth bounding again as it is.
  bool is_rough = false;    // It may hold a kink or an end of the function's domain.
};

template <class Real>
struct Rank {
  Real bound;
  // Equal bounds are common: 0 for a sum of squares, -inf near a pole. The better center, and then
  // the deeper box, leads to a good point or to the limit of precision soonest.
  double estimate;
  std::uint32_t depth;
};

template <class Real>
class Queue {
 public:
  explicit Queue(std::size_t variables) : variables_(variables) {
    while (block_bits_ > 0 && variables << block_bits_ > 1 << 12) --block_bits_;
  }

  std::size_t variables() const { return variables_; }
  std::size_t size() const { return heap_.size(); }
  Real lowest_bound() const { return heap_.empty() ? Real(infinity) : heap_.front().rank.bound; }

  void push(const Rank<Real>& rank, const Plan& plan, ConstBox<Real> box) {
    std::uint32_t slot = plans_.size();
    if (free_.empty()) {
      if (slot >> block_bits_ == blocks_.size()) blocks_.emplace_back();
      blocks_.back().insert(blocks_.back().end(), box.begin(), box.end());
      plans_.push_back(plan);
    } else {
      slot = free_.back();
      free_.pop_back();
      std::ranges::copy(box, sides(slot).begin());
      plans_[slot] = plan;
    }
    heap_.push_back({rank, slot});
    std::push_heap(heap_.begin(), heap_.end(), Later());
  }

  // The box is valid until the next push.
  std::tuple<Rank<Real>, Plan, ConstBox<Real>> pop() {
    std::pop_heap(heap_.begin(), heap_.end(), Later());
    auto [rank, slot] = std::move(heap_.back());
    heap_.pop_back();
    free_.push_back(slot);
    return {std::move(rank), plans_[slot], sides(slot)};
  }

  void pass_lowest_to(Queue& other) {
    auto [rank, plan, box] = pop();
    other.push(rank, plan, box);
  }

  // Calls `visit` with each rank, plan and box, in no order.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const auto& [rank, slot] : heap_) {
      visit(rank, plans_[slot],
            ConstBox<Real>(blocks_[slot >> block_bits_]).subspan(offset(slot), variables_));
    }
  }

  void clear() {
    for (const Entry& entry : heap_) free_.push_back(entry.slot);
    heap_.clear();
  }

  // Counts the bookkeeping twice, as it is held twice while it grows.
  std::size_t bytes() const {
    std::size_t digits =
        std::is_same_v<Real, double> ? 0 : runtime::WorkingPrecision::bits() / 8 + 32;
    return plans_.size() * (2 * variables_ * (sizeof(Real) + digits) + digits + 2 * sizeof(Entry) +
                            sizeof(Plan) + sizeof(std::uint32_t));
  }

 private:
  struct Entry {
    Rank<Real> rank;
    std::uint32_t slot;
  };
  struct Later {
    bool operator()(const Entry& first, const Entry& second) const {
      const Rank<Real>&a = first.rank, &b = second.rank;
      if (a.bound != b.bound) return a.bound > b.bound;
      return a.estimate != b.estimate ? a.estimate > b.estimate : a.depth < b.depth;
    }
  };

  std::size_t offset(std::uint32_t slot) const {
    return (slot & ((1U << block_bits_) - 1)) * variables_;
  }
  Box<Real> sides(std::uint32_t slot) {
    return Box<Real>(blocks_[slot >> block_bits_]).subspan(offset(slot), variables_);
  }

  std::size_t variables_;
  int block_bits_ = 12;  // The boxes are kept in blocks, so that growing never copies them all.
  std::vector<std::vector<Interval<Real>>> blocks_;
  std::vector<Plan> plans_;
  std::vector<std::uint32_t> free_;
  std::vector<Entry> heap_;
};

}  // namespace abound::solvers::optimization
