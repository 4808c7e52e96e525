#include "solvers/integration/cell_integrator.h"

#include <cmath>
#include <tuple>

#include "codegen/threads.h"
#include "solvers/integration/numbers.h"

namespace abound::solvers::integration {
namespace {

using runtime::infinity;
using runtime::max;
using runtime::min;

// How many cells are bounded at once.
template <class Real>
std::size_t batch_cells() {
  return std::is_same_v<Real, double> ? 64 : bits_of<Real>() <= 1024 ? 4 : 1;
}

}  // namespace

template <class Real>
void CellIntegrator<Real>::integrate(Mesh<Real>& mesh, std::size_t first, std::size_t end,
                                     const Allowance<Real>& allowance) {
  const std::size_t dimensions = mesh.dimensions;
  errors_.resize(dimensions);
  auto rule_of = [&](std::size_t box) {
    return ProductRule<Real>(&rules_[box * dimensions], dimensions);
  };
  for (; first < end; first += batch_cells<Real>()) {
    const std::size_t count = std::min(end - first, batch_cells<Real>());
    bounds_.run(mesh, first, count);
    plans_.resize(count);
    rules_.resize(count * dimensions);
    std::size_t nodes = 0;
    for (std::size_t box = 0; box < count; ++box) {
      plan(box, mesh.cells[first + box], mesh.sides(first + box), allowance);
      Plan& made = plans_[box];
      if (made.has_rule) nodes += count_rows(rule_of(box)) * rule_of(box).back().order;
      made.has_rule = made.has_rule && apply(rule_of(box), made.sum);
    }
    integrand_.work.fetch_add(
        count * integrand_.derivatives.cost() + nodes * integrand_.values.cost(),
        std::memory_order_relaxed);
    cubature_.flush();
    for (std::size_t box = 0; box < count; ++box) {
      if (plans_[box].has_rule) conclude(plans_[box], rule_of(box), mesh.cells[first + box]);
    }
    if (jumps_) follow_jumps(mesh, first);
    for (std::size_t i = first; i < first + count; ++i) {
      Cell<Real>& cell = mesh.cells[i];
      if (cell.is_defined && is_bounded(cell.value) && is_bounded(plans_[i - first].volume))
        continue;
      if (width(cell.value) > allowance.least) integrand_.ends.improve(cell, mesh.sides(i));
    }
    if (first + count < end && integrand_.settings.out_of_time() != Stop::None) return;
  }
}

template <class Real>
void CellIntegrator<Real>::plan(std::size_t box, Cell<Real>& cell, Sides<Real> sides,
                                const Allowance<Real>& allowance) {
  Plan& made = plans_[box];
  made = {volume(sides), bounds_.range(box)};
  bound_by_range(cell, made.volume, made.range, bounds_.batch(), box);

  Real allowed = allowance.least;
  if (is_bounded(cell.value)) {
    allowed = max(allowed, min(allowance.relative * mignitude(cell.value), allowance.most));
    // To aim far below the rounding error of the nodes would be in vain.
    allowed = max(allowed, integrand_.epsilon * Real(1.0 / 16) * magnitude(cell.value));
  }
  if (width(cell.value) <= allowed) {
    choose_axis(cell, sides, false);
    cell.settled = cell.settled || cell.empty;
    return;
  }
  if (cell.sliver || !is_bounded(made.volume)) {
    choose_axis(cell, sides, false);
    // What is unknown of a sliver is how much of it counts, and a narrower range does not tell.
    if (cell.sliver && Real(16.0) * width(made.range) <= mignitude(made.range)) cell.settled = true;
    return;
  }
  // A summand's mean and what a rule gives for it are both in its range.
  const Real unit = allowed / made.volume.hi;
  const Real aside = bounds_.focus(box, unit * Real(0.125));
  made.remainder = {aside, aside};
  estimate_errors(sides, unit);
  made.may_jump = std::ranges::count(errors_, 0U, &Errors::orders) > 0;
  if (!cell.is_defined) {
    // Derivatives bound nothing across a gap in the domain, but an infinite one points to the gap.
    for (Errors& errors : errors_) errors.least = errors.orders == 0 ? infinity : 0;
    choose_axis(cell, sides, true);
    return;
  }
  choose_axis(cell, sides, true);

  const std::span rule(&rules_[box * sides.size()], sides.size());
  const double share = 1.0 / sides.size();
  if (choose_rule(rule, share, false) > most_nodes<Real> &&
      choose_rule(rule, share, true) > integrand_.panel_budget) {
    choose_rough_rule(rule);
  }
  for (std::size_t axis = 0; axis < sides.size(); ++axis) {
    rule[axis].start = sides[axis].lo();
    rule[axis].step = length(sides[axis]);
    if (rule[axis].panels > 1)
      rule[axis].step = scale_down(rule[axis].step, Real(rule[axis].panels));
    // Replace the integrals by their rules one variable at a time. Each step's error is a mean,
    // with positive weights, of errors along lines in the cell.
    made.remainder = made.remainder + remainder(axis, rule[axis]);
  }
  made.has_rule = true;
}

// Holds the mean along a side, less what the rule gives for it.
template <class Real>
Interval<Real> CellIntegrator<Real>::remainder(std::size_t axis, const AxisRule<Real>& rule) const {
  const Interval<Real> squared = product_of_sizes(rule.step, rule.step);
  // The coefficient comes first, since a power of the step alone may underflow or overflow.
  Interval<Real> error = bounds_.coefficient(axis, 2 * rule.order);
  for (std::uint32_t n = 0; n < rule.order; ++n) error = error * squared;
  error = times_positive(error, integrand_.rules->error_factor(rule.order));
  if (rule.order > 1) return error;
  // The midpoint rule also works across a kink: f(x) - f(middle) is in slope * (x - middle), and
  // each half of the side adds step / 8 to the mean of |x - middle|.
  const Real reach = width(bounds_.coefficient(axis, 1)) * rule.step.hi * Real(0.125);
  return intersect(error, {reach, reach});
}

template <class Real>
void CellIntegrator<Real>::estimate_errors(Sides<Real> sides, const Real& unit) {
  const double share = 1.0 / sides.size();
  for (std::size_t axis = 0; axis < sides.size(); ++axis) {
    Errors& errors = errors_[axis];
    errors.orders = 0;
    errors.least = infinity;
    const Real step = width(sides[axis]);
    const Real slope_error = width(bounds_.coefficient(axis, 1)) * step * Real(0.25) / unit;
    if (slope_error < Real(infinity)) {
      errors.orders = 1;
      errors.least = errors.by_order[1] = roughly(slope_error);
    }
    Real factor = Real(1.0) / unit;
    for (std::uint32_t order = 1; order <= max_gauss_order && errors.least > share; ++order) {
      factor = factor * step * step;
      const Real spread = width(bounds_.coefficient(axis, 2 * order));
      const Real error = spread == Real(0.0)
                             ? spread
                             : spread * (factor * integrand_.rules->error_factor(order).hi);
      if (!(error < Real(infinity))) break;
      errors.orders = order;
      errors.by_order[order] = order == 1 ? std::min(errors.least, roughly(error)) : roughly(error);
      errors.least = std::min(errors.least, errors.by_order[order]);
    }
  }
}

// Finds the fewest nodes that keep the error along each variable within `error`, and counts them.
// The count is infinite if there is no such rule.
template <class Real>
double CellIntegrator<Real>::choose_rule(std::span<AxisRule<Real>> rule, double error,
                                         bool with_panels) const {
  double nodes = 1;
  for (std::size_t axis = 0; axis < rule.size(); ++axis) {
    const Errors& errors = errors_[axis];
    double panels = 1;
    if (!(errors.least <= error)) {
      // At order 1 there is probably a kink, which cuts will isolate.
      if (!with_panels || errors.orders < 2) return infinity;
      panels = std::ceil(std::pow(errors.by_order[errors.orders] / error, 0.5 / errors.orders));
      if (!(panels <= most_nodes<Real>)) return infinity;
    }
    std::uint32_t order = panels > 1 ? 2 : 1;
    double limit = error * (panels * panels) * (panels * panels);
    for (; order < errors.orders && !(errors.by_order[order] <= limit); ++order) {
      limit *= panels * panels;
    }
    rule[axis].order = order;
    rule[axis].panels = static_cast<std::uint32_t>(panels);
    nodes *= order * panels;
  }
  return nodes;
}

// A cheap rule, no more exact along any variable than it can be along the worst. Failing that, the
// midpoint, which at least shows how much of the cell's width no cut can remove.
template <class Real>
void CellIntegrator<Real>::choose_rough_rule(std::span<AxisRule<Real>> rule) const {
  if (rule.size() == 1) {
    const Errors& errors = errors_[0];
    const bool converges = errors.orders > 0 && errors.by_order[errors.orders] <= errors.least;
    rule[0].order = converges ? errors.orders : 1;
    rule[0].panels = 1;
    return;
  }
  double error = 1;
  for (const Errors& errors : errors_) error = std::max(error, errors.least);
  while (error < infinity) {
    if (choose_rule(rule, error, false) <= integrand_.rough_budget) return;
    error *= 8;
  }
  for (AxisRule<Real>& axis : rule) axis.order = axis.panels = 1;
}

// The axis with the greatest error, and among equals the longest. Settles a cell that has none.
template <class Real>
void CellIntegrator<Real>::choose_axis(Cell<Real>& cell, Sides<Real> sides, bool by_error) const {
  // Towards a pole or to infinity, cuts would go on for as long as there are exponents.
  const bool unbounded = !is_bounded(cell.value);
  const Real tiny = integrand_.epsilon * integrand_.epsilon;
  std::tuple<double, bool, double> greatest{-1, false, 0};
  for (std::size_t axis = 0; axis < sides.size(); ++axis) {
    const Interval<Real>& side = sides[axis];
    const Extent<Real>& extent = integrand_.region[axis];
    const Real whole = width(extent.outer());
    const Real scale = whole < Real(infinity) ? whole : Real(1.0);
    if (is_bounded(side)) {
      if (!can_halve(side)) continue;
      if (unbounded && width(side) < tiny * min(scale, Real(1.0))) continue;
    } else if (mignitude(side) * tiny > Real(1.0)) {
      continue;
    }
    // An infinite slope along one variable often spoils the others' too, as in sqrt(x*y). The
    // culprit is usually the one that is at its limit.
    const double error = by_error ? errors_[axis].least : 0;
    const bool suspect =
        !unbounded && error == infinity && (side.lo() <= extent.lo.hi || side.hi >= extent.hi.lo());
    const std::tuple need{error, suspect, roughly(width(side) / scale)};
    if (need > greatest) {
      greatest = need;
      cell.axis = axis;
    }
  }
  // If the axes that matter are spent, cutting the others would only multiply the cells.
  double worst = 0;
  if (by_error) {
    for (const Errors& errors : errors_) worst = std::max(worst, errors.least);
  }
  cell.settled = std::get<0>(greatest) < worst / 64;
}

// Returns false if time ran out.
template <class Real>
bool CellIntegrator<Real>::apply(ProductRule<Real> rule, Sum<Real>& sum) {
  const std::size_t rows = count_rows(rule);
  if (rows * rule.back().order <= slice_nodes<Real>()) {
    cubature_.add(rule, 0, rows, sum);
    return true;
  }
  const std::size_t slice_rows = slice_nodes<Real>() / rule.back().order;
  std::vector<Sum<Real>> slices((rows + slice_rows - 1) / slice_rows);
  std::atomic<bool> complete = true;
  codegen::in_parallel(slices.size(), 1, [&](std::size_t first, std::size_t end) {
    Cubature<Real> cubature(integrand_.values, *integrand_.rules);
    for (std::size_t slice = first; slice < end && complete; ++slice) {
      cubature.add(rule, slice * slice_rows, std::min(rows, (slice + 1) * slice_rows),
                   slices[slice]);
      cubature.flush();
      if (integrand_.settings.out_of_time() != Stop::None) complete = false;
    }
  });
  for (const Sum<Real>& slice : slices) sum.add(slice);
  return complete;
}

template <class Real>
void CellIntegrator<Real>::follow_jumps(Mesh<Real>& mesh, std::size_t first) {
  std::vector<typename JumpRule<Real>::Candidate> cells;
  for (std::size_t box = 0; box < plans_.size(); ++box) {
    if (plans_[box].may_jump) cells.push_back({first + box, plans_[box].range});
  }
  jumps_->improve(mesh, cells, integrand_.region);
  const CompiledSwitches<Real>& switches = *integrand_.switches;
  integrand_.work.fetch_add(cells.size() * (switches.arguments.cost() + 2 * switches.forced.cost()),
                            std::memory_order_relaxed);
}

template <class Real>
void CellIntegrator<Real>::conclude(const Plan& plan, ProductRule<Real> rule,
                                    Cell<Real>& cell) const {
  double panels = 1;
  for (const AxisRule<Real>& axis : rule) panels *= axis.panels;
  const Interval<Real> estimate = scale_down(plan.sum.total(), Real(panels));
  cell.value = intersect(estimate + plan.remainder, plan.range) * plan.volume;

  // The width of the values at the nodes, from rounding or unknown constants, survives any cut.
  const Real noise = width(estimate);
  if (Real(16.0) * width(plan.remainder) <= noise || width(plan.range) <= Real(1.25) * noise) {
    cell.settled = true;
  }
}

template class CellIntegrator<double>;
template class CellIntegrator<runtime::BigFloat>;

}  // namespace abound::solvers::integration
