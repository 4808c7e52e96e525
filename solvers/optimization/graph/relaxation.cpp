#include "solvers/optimization/graph/relaxation.h"

namespace abound::solvers::optimization {
namespace {

// Of one program, in interval operations.
constexpr double work_of_call = 30'000, work_of_entry = 100, work_in_step = 5;
constexpr int most_refinements = 3;
constexpr double negligible_entry = 1e-12;

}  // namespace

Relaxation::Relaxation(const Problem<double>& problem)
    : problem_(problem), propagator_(problem), lifting_(problem, propagator_) {
  for (const Lifting::Column& column : lifting_.columns) {
    std::ranges::set_union(std::exchange(nonlinear_, {}), column.variables,
                           std::back_inserter(nonlinear_));
  }
}

void Relaxation::load(ConstBox<double> sides) {
  lifting_.update();
  for (std::vector<double>* each : {&origins_, &units_, &sizes_}) each->clear();
  ranges_.clear();
  program_.columns.clear();
  program_.rows.clear();
  program_.entries.clear();
  for (std::size_t j = 0; j < lifting_.columns.size(); ++j) {
    const I range = j < sides.size() ? sides[j] : propagator_.range(lifting_.columns[j].node);
    // What matters in a vast range is more likely to be of a moderate size.
    const double origin = clamp(0.0, range), usual = max(abs(origin), 1.0);
    const double unit = width(range) > 0 ? min(width(range), usual * 0x1p10) : usual * 0x1p-60;
    ranges_.push_back(range);
    origins_.push_back(origin);
    units_.push_back(min(unit, 0x1p1000));
    program_.columns.add((range.lo() - origin) / units_[j], (range.hi - origin) / units_[j]);
  }
  for (const Lifting::Row& row : lifting_.rows) {
    double size = 0;
    I shift = row.form.constant;
    for (const auto& [j, coefficient] : row.form.terms) {
      size = max(size, magnitude(coefficient) * units_[j]);
      shift = shift + coefficient * I::point(origins_[j]);
    }
    const auto index = static_cast<int>(sizes_.size());
    sizes_.push_back(size > 0x1p-900 && is_finite(size) ? size : infinity);
    const I allowed = is_finite(sizes_.back()) ? scale_down(row.allowed - shift, size) : I::whole();
    program_.rows.add(allowed.lo(), allowed.hi);
    if (!is_finite(sizes_.back())) continue;
    for (const auto& [j, coefficient] : row.form.terms) {
      const double value = midpoint(coefficient) * units_[j] / size;
      if (abs(value) > negligible_entry) program_.entries.push_back({index, int(j), value});
    }
  }
  program_.load();
}

// For any multipliers y, cost = sum of y * row + residuals . columns, and each part has a range.
double Relaxation::check(const Lifting::Form& cost, double scale) {
  residuals_.assign(ranges_.size(), zero<double>());
  for (const auto& [j, coefficient] : cost.terms) residuals_[j] = coefficient;
  I total = cost.constant;
  for (std::size_t i = 0; i < sizes_.size(); ++i) {
    const Lifting::Row& row = lifting_.rows[i];
    const double y = program_.multipliers[i] * scale / sizes_[i];
    if (y == 0 || !is_finite(y)) continue;
    const I part = I::point(y) * (row.allowed - row.form.constant);
    if (!is_finite(part.neg_lo)) continue;
    total = total + part;
    for (const auto& [j, coefficient] : row.form.terms) {
      residuals_[j] = residuals_[j] - I::point(y) * coefficient;
    }
  }
  for (std::size_t j = 0; j < ranges_.size(); ++j) total = total + residuals_[j] * ranges_[j];
  return total.lo();
}

// The cost is at most `level` at the points that count.
double Relaxation::minimize(const Lifting::Form& cost, double level) {
  double size = 0x1p-900;
  for (const auto& [j, coefficient] : cost.terms)
    size = max(size, magnitude(coefficient) * units_[j]);
  solution_.clear();
  if (!is_finite(size)) return -infinity;
  costs_.assign(ranges_.size(), 0);
  for (const auto& [j, coefficient] : cost.terms)
    costs_[j] = midpoint(coefficient) * units_[j] / size;
  const LinearProgram::Result result = program_.minimize(costs_);
  const auto entries = static_cast<double>(program_.entries.size());
  const double work = work_of_call + entries * (work_of_entry + work_in_step * program_.steps);
  work_ += work;
  runtime::poll(static_cast<std::int64_t>(work));
  if (result == LinearProgram::Result::Failed) return -infinity;
  if (result == LinearProgram::Result::Infeasible) {
    return check({}, 1) > 0 || check({}, -1) > 0 ? infinity : -infinity;
  }
  const double least = check(cost, size);
  if (least > level) return infinity;
  for (std::size_t j = 0; j < ranges_.size(); ++j) {
    const double x = origins_[j] + units_[j] * program_.point[j];
    solution_.push_back(is_finite(x) ? clamp(x, ranges_[j]) : origins_[j]);
    if (!is_finite(level - least) || contains_zero(residuals_[j])) continue;
    // No part can be further above its least value than the level is above that of the sum.
    const I part = residuals_[j] * ranges_[j];
    ranges_[j] = intersect(ranges_[j], I{part.neg_lo, part.lo() + (level - least)} / residuals_[j]);
    if (is_empty(ranges_[j])) return infinity;
  }
  return least;
}

bool Relaxation::pass_on(Box<double> sides) {
  for (std::size_t j = 0; j < ranges_.size(); ++j) {
    const ir::Value node = lifting_.columns[j].node;
    if (node != ir::no_value && !propagator_.confine(node, ranges_[j])) return false;
  }
  if (!propagator_.settle()) return false;
  propagator_.narrow(sides);
  return true;
}

double Relaxation::bound(Box<double> sides, double level) {
  point.clear();
  scores.clear();
  if (!propagator_.start(sides, level)) return infinity;
  propagator_.narrow(sides);
  // Each program leaves narrower ranges and better tangents for the next.
  double least = propagator_.range(problem_.flat()->results[0]).lo();
  for (int round = 0; round < most_refinements; ++round) {
    load(sides);
    const double found = minimize(lifting_.objective(), level), before = least;
    least = max(least, found);
    if (least == infinity || solution_.empty()) break;
    point.assign(solution_.begin(), solution_.begin() + std::ssize(sides));
    score();
    lifting_.take_hints(solution_);
    if (!pass_on(sides)) return infinity;
    if (!(least - before > (level - before) * 0.25)) break;
  }
  return least;
}

// An operation costs the bound about its violation times the multipliers of its rows.
void Relaxation::score() {
  const std::size_t n = problem_.variables();
  std::vector<double> weights(ranges_.size());
  for (std::size_t i = 0; i < sizes_.size(); ++i) {
    weights[lifting_.rows[i].column] += abs(program_.multipliers[i]);
  }
  scores.assign(n, 0);
  for (std::size_t j = n; j < ranges_.size(); ++j) {
    constexpr double least_weight = 1e-3;
    const double loss =
        min(lifting_.violation(j, solution_) / units_[j], 0x1p100) * (weights[j] + least_weight);
    const std::vector<std::uint32_t>& variables = lifting_.columns[j].variables;
    for (const std::uint32_t i : variables)
      scores[i] += loss / static_cast<double>(variables.size());
  }
}

bool Relaxation::tighten(Box<double> sides) {
  // An end that some solution reaches cannot be moved.
  std::vector<bool> is_reached(2 * sides.size());
  auto note_ends = [&] {
    for (std::size_t i = 0; i < sides.size() && !solution_.empty(); ++i) {
      const double near = is_bounded(sides[i]) ? width(sides[i]) / 32 : 0;
      if (solution_[i] <= sides[i].lo() + near) is_reached[2 * i] = true;
      if (solution_[i] >= sides[i].hi - near) is_reached[2 * i + 1] = true;
    }
  };
  note_ends();
  for (const std::uint32_t i : nonlinear_) {
    for (const bool is_upper : {false, true}) {
      if (is_reached[2 * i + is_upper]) continue;
      double& end = is_upper ? ranges_[i].hi : ranges_[i].neg_lo;
      const double level = is_upper ? ranges_[i].neg_lo : ranges_[i].hi;
      const double least = minimize({{{i, I::point(is_upper ? -1 : 1)}}}, level);
      if (least == infinity) return false;
      end = min(end, -least);
      if (is_empty(ranges_[i])) return false;
      note_ends();
    }
  }
  return pass_on(sides);
}

}  // namespace abound::solvers::optimization
