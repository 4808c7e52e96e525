// Brackets the integral over each of a run of cells.
//
// One evaluation gives a cell's range and the ranges of its derivatives along each variable. They
// bound the error of every composite Gauss rule in advance, so the cheapest rule that is accurate
// enough is chosen before any node is evaluated. If none is affordable, they show where to cut.
#pragma once

#include "solvers/integration/cubature.h"
#include "solvers/integration/derivative_bounds.h"
#include "solvers/integration/integrand.h"

namespace abound::solvers::integration {

// How wide a cell's bracket may be. That depends on the size of the integral, which is only known
// to lie between two numbers. Within them, the cell's own size stands in for it.
template <class Real>
struct Allowance {
  static void fields(auto& self, auto& coder) { coder(self.least, self.most, self.relative); }

  Real least, most;
  Real relative;
};

// For one thread. Needs RoundUpward.
template <class Real>
class CellIntegrator {
 public:
  explicit CellIntegrator(const Integrand<Real>& integrand)
      : integrand_(integrand),
        bounds_(integrand.derivatives),
        cubature_(integrand.values, *integrand.rules) {
    if (integrand.switches) jumps_.emplace(*integrand.switches);
  }

  // Fills in these cells. Out of time, it leaves some with wider brackets, which still hold.
  void integrate(Mesh<Real>& mesh, std::size_t first, std::size_t end,
                 const Allowance<Real>& allowance);
  // Adds the pieces of a cell that it has filled in.
  void divide(const Cell<Real>& cell, Sides<Real> sides, Mesh<Real>& into) {
    cell.cuts_at_jump ? jumps_->cut(cell, sides, into) : cut(cell, sides, into);
  }

 private:
  // What is known of a cell while its nodes are evaluated. All but the volume are means over it.
  struct Plan {
    Interval<Real> volume, range, remainder;
    Sum<Real> sum;
    bool has_rule = false;
    bool may_jump = false;  // Some slope is unbounded.
  };

  void plan(std::size_t box, Cell<Real>& cell, Sides<Real> sides, const Allowance<Real>& allowance);
  void estimate_errors(Sides<Real> sides, const Real& unit);
  double choose_rule(std::span<AxisRule<Real>> rule, double error, bool with_panels) const;
  void choose_rough_rule(std::span<AxisRule<Real>> rule) const;
  void choose_axis(Cell<Real>& cell, Sides<Real> sides, bool by_error) const;
  Interval<Real> remainder(std::size_t axis, const AxisRule<Real>& rule) const;
  bool apply(ProductRule<Real> rule, Sum<Real>& sum);
  void follow_jumps(Mesh<Real>& mesh, std::size_t first);
  void conclude(const Plan& plan, ProductRule<Real> rule, Cell<Real>& cell) const;

  // The width of the error along one variable for each order of rule, on a single panel and in
  // units of the cell's allowance.
  struct Errors {
    std::array<double, max_gauss_order + 1> by_order;
    std::uint32_t orders = 0;  // How many have a finite bound, up to the first that is enough.
    double least = 0;
  };

  const Integrand<Real>& integrand_;
  DerivativeBounds<Real> bounds_;
  Cubature<Real> cubature_;
  std::optional<JumpRule<Real>> jumps_;
  std::vector<Plan> plans_;
  std::vector<AxisRule<Real>> rules_;  // For each plan, one for each variable.
  std::vector<Errors> errors_;         // Of the cell in hand, for each variable.
};

}  // namespace abound::solvers::integration
