// The mesh of an adaptive integration is held in blocks, so that threads share its bookkeeping too.
#pragma once

#include <array>
#include <bit>

#include "solvers/integration/mesh.h"
#include "solvers/integration/sum.h"

namespace abound::solvers::integration {

// What some cells add up to. A cell is open if it is not settled.
template <class Real>
struct Tally {
  std::size_t cells = 0;
  Sum<Real> sum;
  Real open_width = 0.0;  // These three are of bounded cells.
  Real settled_width = 0.0;
  Real widest_open = 0.0;
  std::size_t open_unbounded = 0;
  bool never_below = false;  // A settled cell has no lower bound.
  bool never_above = false;

  void add(const Cell<Real>& cell) {
    using runtime::max;
    ++cells;
    sum.add(cell.value);
    if (!is_bounded(cell.value)) {
      open_unbounded += !cell.settled;
      never_below = never_below || (cell.settled && cell.value.neg_lo == Real(runtime::infinity));
      never_above = never_above || (cell.settled && cell.value.hi == Real(runtime::infinity));
    } else if (cell.settled) {
      settled_width = settled_width + finite_width(cell);
    } else {
      open_width = open_width + finite_width(cell);
      widest_open = max(widest_open, finite_width(cell));
    }
  }

  void add(const Tally& other) {
    using runtime::max;
    cells += other.cells;
    sum.add(other.sum);
    open_width = open_width + other.open_width;
    settled_width = settled_width + other.settled_width;
    widest_open = max(widest_open, other.widest_open);
    open_unbounded += other.open_unbounded;
    never_below = never_below || other.never_below;
    never_above = never_above || other.never_above;
  }

  // The width of a bounded cell, which must not overflow.
  static Real finite_width(const Cell<Real>& cell) {
    if constexpr (std::is_same_v<Real, double>) {
      return runtime::min(width(cell.value), runtime::largest_double);
    } else {
      return width(cell.value);
    }
  }
};

// To spare a sort, open bounded cells are only ranked by how many halvings they are from the
// widest.
struct Ranking {
  static constexpr int ranks = 64;  // The last is for cells too narrow to tell apart.

  std::array<std::size_t, ranks> counts{};
  std::array<double, ranks> widths{};  // In units of the widest.

  void add(const Ranking& other) {
    for (int rank = 0; rank < ranks; ++rank) {
      counts[rank] += other.counts[rank];
      widths[rank] += other.widths[rank];
    }
  }
};

template <class Real>
struct Block {
  Mesh<Real> mesh;
  Tally<Real> tally;
  Ranking ranking;
  std::vector<std::uint8_t> ranks;    // Of each cell. Past the last if it has none.
  std::vector<std::uint32_t> chosen;  // The cells to cut.

  void recount() {
    tally = {};
    for (const Cell<Real>& cell : mesh.cells) tally.add(cell);
  }

  void rank(const Real& widest) {
    ranking = {};
    ranks.assign(mesh.size(), Ranking::ranks);
    for (std::size_t i = 0; i < mesh.size(); ++i) {
      const Cell<Real>& cell = mesh.cells[i];
      if (cell.settled || !is_bounded(cell.value)) continue;
      const double ratio = roughly(Tally<Real>::finite_width(cell) / widest);
      ranks[i] = Ranking::ranks - std::bit_width(static_cast<std::uint64_t>(ratio * 0x1p63) | 1);
      ++ranking.counts[ranks[i]];
      ranking.widths[ranks[i]] += ratio;
    }
  }

  // Chooses the cells that rank before `cutoff`, and up to `room` of that rank.
  void choose(int cutoff, std::size_t& room) {
    for (std::uint32_t i = 0; i < ranks.size(); ++i) {
      if (ranks[i] > cutoff || (ranks[i] == cutoff && room == 0)) continue;
      room -= ranks[i] == cutoff;
      chosen.push_back(i);
    }
  }

  // Removes chosen cells, each after `take(cell, sides)`, for as long as that returns true. It goes
  // from the back, so that removing a cell moves none that is still chosen.
  template <class Take>
  void take_chosen(Take take) {
    std::ranges::sort(chosen);
    for (bool goes_on = true; goes_on && !chosen.empty(); chosen.pop_back()) {
      goes_on = take(mesh.cells[chosen.back()], mesh.sides(chosen.back()));
      mesh.remove(chosen.back());
    }
  }
};

}  // namespace abound::solvers::integration
