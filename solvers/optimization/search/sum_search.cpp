#include "solvers/optimization/search/sum_search.h"

#include <numeric>

#include "ir/transforms.h"
#include "solvers/optimization/search/portfolio.h"
#include "solvers/region/domain_proof.h"

namespace abound::solvers::optimization {
namespace {

std::vector<ir::Part> split(const ir::Function& function, std::span<const Inequality> constraints,
                            const Settings& settings, bool may_split) {
  std::size_t n = ir::element_count(function.variables);
  // A picture of the boxes needs boxes of the whole function.
  bool is_drawn = settings.boxes_to_keep > 0 && n == 2;
  if (may_split && n > 1 && constraints.empty() && !is_drawn &&
      !plan_methods(function).needs_tensors) {
    runtime::RoundNearest for_builder;
    return ir::independent_parts(function);
  }
  std::vector<ir::Part> whole(1);
  whole[0].function = constraints.empty() ? function : with_margins(function, constraints);
  whole[0].variables.resize(n);
  std::iota(whole[0].variables.begin(), whole[0].variables.end(), 0);
  return whole;
}

}  // namespace

template <class Real>
SumSearch<Real>::SumSearch(codegen::Compiler<Real>& compiler, const ir::Function& function,
                           std::span<const Inequality> constraints, const Region<Real>& region,
                           const Settings& settings, bool may_split)
    : region_(region), settings_(settings) {
  for (ir::Part& part : split(function, constraints, settings, may_split)) {
    Region<Real> own;
    for (std::uint32_t variable : part.variables) own.push_back(region[variable]);
    auto search = std::make_unique<Portfolio<Real>>(compiler, std::move(part.function), constraints,
                                                    own, settings);
    auto fault = find_possible_fault(search->problem.model, search->problem.space, settings);
    if (!possible_fault_) possible_fault_ = std::move(fault);
    parts_.push_back({std::move(search), std::move(part.variables)});
  }
  if (parts_.size() == 1) parts_[0].search->keep_boxes(settings.boxes_to_keep);
}

template <class Real>
SumSearch<Real>::~SumSearch() = default;

// The parts' gaps add up, so each gets an equal share, less a little for the rounding of the sum.
// If some cannot meet theirs, the others make up for it.
template <class Real>
bool SumSearch<Real>::advance(const Goal<Real>& goal) {
  if (parts_.size() == 1) return parts_[0].search->advance(goal);
  Goal<Real> share = {.gap = goal.gap * (0.875 / parts_.size()),
                      .seeks_contact = goal.seeks_contact};
  if (advance_parts(share)) return true;
  share.gap = share.gap * 0x1p-8;
  return advance_parts(share);
}

template <class Real>
bool SumSearch<Real>::advance_parts(const Goal<Real>& share) {
  bool has_advanced = false;
  for (const Part& part : parts_) {
    if (!part.search->advance(share)) continue;
    has_advanced = true;
    if (settings_.out_of_time() != Stop::None) break;
  }
  return has_advanced;
}

template <class Real>
bool SumSearch<Real>::is_infeasible() const {
  for (const Part& part : parts_) {
    if (part.search->lower_bound() < Real(infinity)) continue;
    if (possible_fault_ && part.search->problem.constraints() == 0)
      throw no_value_anywhere(*possible_fault_);
    return true;
  }
  return false;
}

template <class Real>
Interval<Real> SumSearch<Real>::bracket() const {
  auto sum = zero<Real>();
  for (const Part& part : parts_) {
    Real lower = part.search->lower_bound();
    if (lower == Real(infinity)) return Interval<Real>::whole();
    sum = sum + Interval<Real>::between(lower, part.search->best().value.hi);
  }
  return sum;
}

template <class Real>
Point<Real> SumSearch<Real>::any_point() const {
  const SearchSpace<Real> space(region_, settings_.has_double_points);
  Point<Real> point;
  for (std::size_t i = 0; i < region_.size(); ++i) {
    point.push_back(space.witness_near(i, simplest(space.inner[i])));
  }
  return point;
}

// That of the part with the widest bracket, with the others at their best points.
template <class Real>
Obstacle SumSearch<Real>::obstacle() const {
  const Part& widest = *std::ranges::max_element(parts_, {}, [](const Part& part) {
    return part.search->best().value.hi -
           min(part.search->lower_bound(), Real(runtime::largest_double));
  });
  const Obstacle own = widest.search->obstacle();
  Obstacle whole{.is_in_constraints = own.is_in_constraints};
  for (const Real& x : point().value_or(any_point())) {
    whole.box.push_back(Interval<BigFloat>::point(x));
  }
  for (std::size_t i = 0; i < own.box.size(); ++i) whole.box[widest.variables[i]] = own.box[i];
  return whole;
}

template <class Real>
double SumSearch<Real>::work() const {
  double sum = 0;
  for (const Part& part : parts_) sum += part.search->work();
  return sum;
}

template <class Real>
std::optional<Point<Real>> SumSearch<Real>::point() const {
  Point<Real> point = any_point();
  for (const auto& [search, variables] : parts_) {
    if (!search->best().exists()) return std::nullopt;
    for (std::size_t i = 0; i < variables.size(); ++i)
      point[variables[i]] = search->best().point[i];
  }
  return point;
}

// A search with constraints has one part.
template <class Real>
Surroundings<Real> SumSearch<Real>::surroundings() const {
  const Problem<Real>& problem = parts_[0].search->problem;
  const Incumbent<Real>& best = parts_[0].search->best();
  if (problem.exact_equations.empty() || !best.exists() || best.box) return best.box;
  std::vector<Interval<Real>> box = problem.space.outer;
  for (std::size_t i = 0; i < box.size(); ++i) {
    if (!problem.space.is_pinned(i)) box[i] = Interval<Real>::point(best.point[i]);
  }
  return box;
}

template <class Real>
std::size_t SumSearch<Real>::boxes() const {
  std::size_t sum = 0;
  for (const Part& part : parts_) sum += part.search->boxes();
  return sum;
}

template <class Real>
std::size_t SumSearch<Real>::bytes() const {
  std::size_t sum = 0;
  for (const Part& part : parts_) sum += part.search->bytes();
  return sum;
}

template <class Real>
std::vector<KeptBox> SumSearch<Real>::kept() const {
  const auto& [search, variables] = parts_.front();
  std::vector<KeptBox> boxes = search->kept();
  for (KeptBox& box : boxes) {
    std::vector<Interval<double>> own = std::exchange(box.sides, {});
    for (const Extent<Real>& extent : region_) {
      box.sides.push_back(runtime::convert<double>(extent.outer()));
    }
    for (std::size_t i = 0; i < variables.size(); ++i) box.sides[variables[i]] = own[i];
  }
  return boxes;
}

template class SumSearch<double>;
template class SumSearch<BigFloat>;

}  // namespace abound::solvers::optimization
