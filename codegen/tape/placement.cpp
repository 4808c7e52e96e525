#include "codegen/tape/placement.h"

#include <algorithm>
#include <map>
#include <ranges>
#include <set>

#include "runtime/cancellation.h"

namespace abound::codegen {
namespace {

using execute::Op;
using execute::Place;
using execute::Space;
using execute::Step;

constexpr Place nowhere = ~Place{0};

std::span<const std::uint32_t> operands(const Step& step) {
  return {step.in, static_cast<std::size_t>(execute::operand_count(step.op))};
}

// Nodes in the order in which they run, cut into stages. Constants are in no stage.
struct Schedule {
  std::vector<std::uint32_t> order;
  std::vector<std::uint32_t> starts;  // Of each stage, and then the end.
};

// A stage reads and writes memory once however many steps it has, so stages are made long: while
// one is open, scalars and the array operations that do not need it move ahead of it.
Schedule schedule(std::span<const Node> nodes) {
  // Each array that moves ahead stays in memory until the open stage has run.
  constexpr int most_moved = 12;
  Schedule result;
  result.order.reserve(nodes.size());
  std::vector<std::uint32_t> open;
  int moved = 0;
  bool after_scalar = false;
  const auto start_stage = [&] {
    result.starts.push_back(result.order.size());
    after_scalar = false;
  };
  const auto close = [&] {
    moved = 0;
    if (open.empty()) return;
    start_stage();
    result.order.insert(result.order.end(), open.begin(), open.end());
    open.clear();
  };
  const auto is_open = [&](std::uint32_t node) { return std::ranges::binary_search(open, node); };

  for (std::uint32_t n = 0; n < nodes.size(); ++n) {
    runtime::poll(10);
    const auto& [step, size] = nodes[n];
    if (step.op == Op::Constant) continue;
    if (step.op == Op::Array) {
      if (++moved > most_moved || std::ranges::any_of(operands(step), is_open)) close();
      start_stage();
      result.order.push_back(n);
    } else if (size == 1) {
      if (!after_scalar) start_stage();
      after_scalar = true;
      result.order.push_back(n);
    } else {
      if (open.empty() || nodes[open.back()].size != size) close();
      open.push_back(n);
    }
  }
  close();
  start_stage();
  return result;
}

// Hands out ranges of the shared space, by best fit.
class Arena {
 public:
  std::size_t size() const { return size_; }

  std::size_t take(std::size_t length) {
    auto fit = by_length_.lower_bound({length, 0});
    if (fit == by_length_.end()) {
      const auto last = ending_at(size_);
      const std::size_t missing = length - (last == by_start_.end() ? 0 : last->second);
      give_back(std::exchange(size_, size_ + missing), missing);
      fit = by_length_.lower_bound({length, 0});
    }
    const auto [room, start] = *fit;
    remove(by_start_.find(start));
    if (room > length) insert(start + length, room - length);
    return start;
  }

  void give_back(std::size_t start, std::size_t length) {
    if (const auto next = by_start_.find(start + length); next != by_start_.end()) {
      length += next->second;
      remove(next);
    }
    if (const auto previous = ending_at(start); previous != by_start_.end()) {
      start = previous->first;
      length += previous->second;
      remove(previous);
    }
    insert(start, length);
  }

 private:
  using Ranges = std::map<std::size_t, std::size_t>;

  Ranges::iterator ending_at(std::size_t end) {
    auto range = by_start_.lower_bound(end);
    if (range == by_start_.begin()) return by_start_.end();
    --range;
    return range->first + range->second == end ? range : by_start_.end();
  }
  void insert(std::size_t start, std::size_t length) {
    by_start_.emplace(start, length);
    by_length_.emplace(length, start);
  }
  void remove(Ranges::iterator range) {
    by_length_.erase({range->second, range->first});
    by_start_.erase(range);
  }

  Ranges by_start_;  // The free ones.
  std::set<std::pair<std::size_t, std::size_t>> by_length_;
  std::size_t size_ = 0;
};

// Goes through the program backwards: a value gets its place at its last use, and gives it back
// where it is computed. One that has no place by then is dead.
class Placer {
 public:
  Placer(std::span<const Node> nodes, std::size_t lanes)
      : nodes_(nodes), lanes_(lanes), values_(nodes.size()) {}

  Placement run(std::span<const Resident> residents) && {
    std::size_t offset = 0;
    for (const Resident& resident : residents) {
      out_.resident_offsets.push_back(offset);
      values_[resident.node].whole = checked_place(Space::Resident, offset, resident.node);
      offset += vectors(resident.node);
    }
    out_.resident_offsets.push_back(offset);

    const auto [order, starts] = schedule(nodes_);
    out_.steps.reserve(nodes_.size() + starts.size());
    for (stage_ = starts.size() - 1; stage_ > 0; --stage_) {
      place_stage({order.data() + starts[stage_ - 1], order.data() + starts[stage_]});
    }
    std::ranges::reverse(out_.steps);
    std::ranges::reverse(out_.stages);
    std::uint32_t first = 0;
    for (execute::Stage& stage : out_.stages)
      stage.first = std::exchange(first, first + stage.steps);
    out_.shared = arena_.size();
    return std::move(out_);
  }

 private:
  struct Value {
    Place whole = nowhere;    // For other stages to see.
    Place local = nowhere;    // In the stage at hand.
    std::uint32_t stage = 0;  // The one at hand, if that computes or fills in the value.
  };

  std::size_t vectors(std::uint32_t node) const {
    return (nodes_[node].size + lanes_ - 1) / lanes_;
  }

  Place checked_place(Space space, std::size_t offset, std::uint32_t node) const {
    if ((offset + vectors(node)) >> execute::index_bits) {
      throw ir::Error("the tensors of this query are too large to be in memory together");
    }
    return execute::place(space, offset);
  }

  // Scalar constants, and scalars among tensors, are copied to a slot before their first use.
  bool is_filled_in(std::uint32_t node) const {
    return !is_array_ && nodes_[node].size == 1 &&
           (size_ != 1 || nodes_[node].step.op == Op::Constant);
  }

  Place whole(std::uint32_t node) {
    Place& at = values_[node].whole;
    if (at == nowhere) at = checked_place(Space::Shared, arena_.take(vectors(node)), node);
    return at;
  }

  Place use(std::uint32_t node) {
    Value& value = values_[node];
    if (value.stage != stage_ || (value.whole != nowhere && !is_filled_in(node)))
      return whole(node);
    if (value.local == nowhere) {
      if (free_slots_.empty()) free_slots_.push_back(slots_++);
      value.local = free_slots_.back();
      free_slots_.pop_back();
    }
    return value.local;
  }

  // Whether the step is needed. If so, it has its `out`.
  bool define(std::uint32_t node, Step& step) {
    if (step.op == Op::Store || step.op == Op::StoreFault) return true;
    if (step.op == Op::Call) return out_.steps.back().op == Op::Result;
    Value& value = values_[node];
    if (value.local != nowhere) {
      step.out = std::exchange(value.local, nowhere);
      free_slots_.push_back(step.out);
      return true;
    }
    if (value.whole == nowhere || is_filled_in(node)) return false;
    step.out = value.whole;
    computed_.push_back(node);
    return true;
  }

  void place_stage(std::span<const std::uint32_t> members) {
    size_ = nodes_[members[0]].size;
    is_array_ = nodes_[members[0]].step.op == Op::Array;
    sequence_.clear();
    sequence_.reserve(members.size() + members.size() / 4);
    const auto enter = [this](std::uint32_t node) {
      if (std::exchange(values_[node].stage, stage_) != stage_) sequence_.push_back(node);
    };
    for (const std::uint32_t node : members) {
      runtime::poll(10);
      for (const std::uint32_t operand : operands(nodes_[node].step)) {
        if (is_filled_in(operand)) enter(operand);
      }
      enter(node);
    }

    const std::size_t steps_before = out_.steps.size();
    out_.steps.push_back({Op::End});
    free_slots_.clear();
    slots_ = 0;
    for (const std::uint32_t node : std::views::reverse(sequence_)) {
      runtime::poll(20);
      Step step = nodes_[node].step;
      if (!define(node, step)) continue;
      if (is_filled_in(node) && step.op != Op::Constant) {
        step = {.op = Op::Splat, .out = step.out, .in = {whole(node)}};
      } else {
        for (int i = 0; i < execute::operand_count(step.op); ++i) step.in[i] = use(step.in[i]);
      }
      out_.steps.push_back(step);
    }
    // Only now, so that no result of a stage overlaps one of its operands.
    for (const std::uint32_t node : computed_) {
      arena_.give_back(execute::index_of(values_[node].whole), vectors(node));
    }
    computed_.clear();
    if (const std::uint32_t steps = out_.steps.size() - steps_before; steps > 1) {
      out_.stages.push_back({.steps = steps, .size = size_, .slots = slots_});
    } else {
      out_.steps.pop_back();
    }
  }

  std::span<const Node> nodes_;
  std::size_t lanes_;
  std::vector<Value> values_;
  Arena arena_;
  Placement out_;

  // Of the stage at hand.
  std::uint32_t stage_ = 0;  // From 1.
  std::uint32_t size_ = 0;
  bool is_array_ = false;
  std::uint32_t slots_ = 0;
  std::vector<std::uint32_t> sequence_, free_slots_, computed_;
};

}  // namespace

Placement place(std::span<const Node> nodes, std::span<const Resident> residents,
                std::size_t lanes) {
  return Placer(nodes, lanes).run(residents);
}

}  // namespace abound::codegen
