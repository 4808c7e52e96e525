// The cells of an integration, and how a region is cut into them.
#pragma once

#include <span>

#include "solvers/search.h"

namespace abound::solvers::integration {

template <class Real>
using Sides = std::span<const Interval<Real>>;

template <class Real>
struct Cell {
  static void fields(auto& self, auto& coder) {
    coder(self.value, self.axis, self.depth, self.lean, self.is_defined, self.sliver, self.empty,
          self.settled, self.has_waves, self.cuts_at_jump);
  }

  // Holds the integral over the part of the cell that is in the region and has a value.
  Interval<Real> value = Interval<Real>::whole();
  std::uint32_t axis = 0;   // Across which to cut it.
  std::uint32_t depth = 0;  // How many cuts made it.
  // -1 if it was the lowest piece of the last cut, -2 if of the last two; positive if the highest.
  std::int8_t lean = 0;
  bool is_defined = false;    // The function is proven to have a value on all of it.
  bool sliver = false;        // It holds a limit that is no Real, so an unknown part of it counts.
  bool empty = false;         // The function has a value nowhere in it.
  bool settled = false;       // Cutting it would not narrow `value`.
  bool has_waves = false;     // They get ever denser towards the end that it leans to.
  bool cuts_at_jump = false;  // JumpRule knows where to cut it.
};

template <class Real>
struct Mesh {
  std::size_t dimensions = 0;
  std::vector<Cell<Real>> cells;
  std::vector<Interval<Real>> all_sides;

  static void fields(auto& self, auto& coder) {
    coder(self.dimensions, self.cells, self.all_sides);
  }

  std::size_t size() const { return cells.size(); }
  Sides<Real> sides(std::size_t cell) const { return {&all_sides[cell * dimensions], dimensions}; }

  void add(const Cell<Real>& cell, Sides<Real> cell_sides) {
    cells.push_back(cell);
    for (const Interval<Real>& side : cell_sides) all_sides.push_back(side);
  }
  void reserve(std::size_t count) {
    cells.reserve(count);
    all_sides.reserve(count * dimensions);
  }
  void append(const Mesh& other) {
    cells.insert(cells.end(), other.cells.begin(), other.cells.end());
    all_sides.insert(all_sides.end(), other.all_sides.begin(), other.all_sides.end());
  }
  void pass_last_to(Mesh& other) {
    other.add(cells.back(), sides(size() - 1));
    remove(size() - 1);
  }
  // The last cell takes its place.
  void remove(std::size_t cell) {
    cells[cell] = cells.back();
    cells.pop_back();
    for (std::size_t axis = dimensions; axis-- > 0;) {
      all_sides[cell * dimensions + axis] = all_sides.back();
      all_sides.pop_back();
    }
  }
  void clear() {
    cells.clear();
    all_sides.clear();
  }
};

// The largest box of Reals inside the region, as the first cell if there is one, and slivers that
// cover the rest without overlap. No cells if the region has no volume.
template <class Real>
Mesh<Real> cover(const Region<Real>& region);

// Four cells are bounded in the time of one, but in several variables each needs many nodes.
inline int pieces_in(std::size_t dimensions) { return dimensions == 1 ? 4 : 2; }

// Adds the pieces of a cell to `into`, cut across its axis: evenly, or geometrically towards an
// infinite end or the end that it leans to. There are fewer where the Reals run out.
template <class Real>
void cut(const Cell<Real>& cell, Sides<Real> sides, Mesh<Real>& into);

template <class Real>
Interval<Real> volume(Sides<Real> sides);

// Sets a cell's value and flags from the function's range over it, and from what a box of `batch`
// that holds it says of the function's domain.
template <class Real>
void bound_by_range(Cell<Real>& cell, const Interval<Real>& volume, const Interval<Real>& range,
                    const Batch<Real>& batch, std::size_t box);

}  // namespace abound::solvers::integration
