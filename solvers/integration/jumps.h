// Brackets and cuts the cells across which the integrand jumps.
//
// No derivative helps there. But a switch's argument is nearly linear on a small cell, so the jump
// lies in a thin slab between two planes. On either side of it the switch has a known value, and
// the integrand a range without the jump. A cell of width h then has an error of h^(d + 1), not
// h^d. If the slab is square to an axis, cuts along its faces leave two smooth cells and a sliver.
// That is Newton's method in intervals, so few such cuts are needed.
#pragma once

#include "solvers/integration/half_space.h"
#include "solvers/integration/mesh.h"
#include "solvers/integration/switches.h"

namespace abound::solvers::integration {

// What all threads share.
template <class Real>
struct CompiledSwitches {
  std::vector<ir::Node> nodes;
  const codegen::Evaluator<Real>& arguments;  // Of degree 2.
  const codegen::Evaluator<Real>& forced;     // Of degree 0.
};

// For one thread. Needs RoundUpward.
template <class Real>
class JumpRule {
 public:
  explicit JumpRule(const CompiledSwitches<Real>& switches) : switches_(switches) {}

  struct Candidate {
    std::size_t cell;
    Interval<Real> range;  // Of the integrand.
  };

  // For each of these cells in which a switch is in doubt, narrows the value and decides anew how
  // to cut it. The cells have finite sides, and are no slivers.
  void improve(Mesh<Real>& mesh, std::span<const Candidate> cells, const Region<Real>& region);
  // Adds the pieces of a cell that `improve` has marked with `cuts_at_jump`.
  void cut(const Cell<Real>& cell, Sides<Real> sides, Mesh<Real>& into);

 private:
  using I = Interval<Real>;

  // The argument less its threshold is in offset + the sum of slope_i (x_i - center_i).
  struct Plane {
    I offset;
    std::vector<Real> slopes;
    Real value_below, value_above;  // Of the switch.
  };
  // The shares of a cell that are surely below and above a switch's threshold.
  struct Split {
    Candidate of;
    std::size_t which;
    Real below, above;
    Real value_below, value_above;
  };

  bool is_in_doubt(std::size_t box, std::size_t which) const;
  // False if the switch has more than one threshold there, or no finite plane.
  bool find_plane(std::size_t box, std::size_t which);
  // Where along the axis the jump is, with room for the comparison to be decided on either side.
  I slab(std::size_t box, std::size_t axis) const;
  // Of all switches, the slab that is the least share of its side, if one is thin.
  std::optional<std::pair<std::size_t, I>> thinnest_slab(std::size_t box);
  Split split(std::size_t box, const Candidate& cell, std::size_t which);
  void plan_cut(std::size_t box, Cell<Real>& cell, Sides<Real> sides, const Region<Real>& region);
  void apply_splits(Mesh<Real>& mesh);
  I offsets(std::size_t box, std::size_t axis) const {
    return arguments_.side(box, axis) - I::point(arguments_.center(box, axis));
  }

  const CompiledSwitches<Real>& switches_;
  Batch<Real> arguments_, forced_;
  Plane plane_;
  UniformSum<Real> sum_;
  std::vector<Split> splits_;
};

}  // namespace abound::solvers::integration
