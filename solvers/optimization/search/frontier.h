// The state of a search for a minimum, or of a part of one.
#pragma once

#include "ir/encoding.h"
#include "solvers/optimization/contractors/contractor.h"
#include "solvers/optimization/search/queue.h"

namespace abound::solvers::optimization {

// The infimum over the points that it stands for is at least the least of `lower_bound()`, the
// incumbent's value and the search's ceiling.
template <class Real>
struct Frontier {
  explicit Frontier(std::size_t variables) : queue(variables) {}

  Real lower_bound() const { return min(queue.lowest_bound(), floor.bound); }

  // Deals out the lowest boxes that are below `limit`, up to `size` to each of up to `count` parts.
  // Each part has the incumbent. With this one, they stand for the points that it stood for.
  std::vector<Frontier> split(std::size_t count, std::size_t size, const Real& limit);

  // Adds what `encode` has written, which goes on to the end of the bytes.
  void join(ir::Decoder& in, const SearchSpace<Real>& space, std::size_t constraints);
  // Adds all of another but its boxes.
  void join_findings(const Frontier& other);
  // The boxes of further queues may follow.
  void encode(ir::Encoder& out) const;
  // Leaves out those that cannot beat the incumbent.
  void encode_boxes(const Queue<Real>& waiting, ir::Encoder& out) const;

  Queue<Real> queue;
  Incumbent<Real> best;
  Floor<Real> floor;
  std::size_t boxes = 0;  // How many were bounded.
  double work = 0;        // In interval operations on doubles.
};

// What comes before the frontier in the record of any search for a minimum.
template <class Real>
struct RecordHead {
  static void fields(auto& self, auto& coder) { coder(self.ceiling, self.stuck_since); }
  static RecordHead decode(ir::Decoder& in) {
    const auto head = in.next<RecordHead>();
    ir::Decoder::require(head.ceiling > Real(-infinity) && head.stuck_since >= 0);
    return head;
  }

  Real ceiling = infinity;  // The lowest of its goals. Boxes above it are gone.
  double stuck_since = 0;   // Its work when the goal went out of reach, or 0.
};

}  // namespace abound::solvers::optimization
