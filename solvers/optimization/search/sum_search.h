// The search for a minimum, split into one for each summand that shares no variable with the rest.
#pragma once

#include <memory>

#include "solvers/inequality.h"
#include "solvers/optimization/goal.h"
#include "solvers/search.h"

namespace abound::solvers::optimization {

template <class Real>
class Portfolio;

// All of it runs inside a RoundUpward scope.
template <class Real>
class SumSearch {
 public:
  // Throws if the function is found to have a value nowhere.
  SumSearch(codegen::Compiler<Real>& compiler, const ir::Function& function,
            std::span<const Inequality> constraints, const Region<Real>& region,
            const Settings& settings, bool may_split = true);
  ~SumSearch();

  // Does a short piece of work on each part. False if none would bring the goal nearer.
  bool advance(const Goal<Real>& goal);

  // Whether no point is feasible. Without constraints that means no value anywhere, and throws.
  bool is_infeasible() const;
  // Holds the infimum. The upper end is a value that `point()` does not exceed, or infinite.
  Interval<Real> bracket() const;
  std::optional<Point<Real>> point() const;
  Surroundings<Real> surroundings() const;  // Only under exact equations.
  // Where the search is stuck, once `advance` finds no work short of the goal.
  Obstacle obstacle() const;
  const std::optional<ir::Fault>& possible_fault() const { return possible_fault_; }

  bool is_split() const { return parts_.size() > 1; }
  std::size_t boxes() const;
  double work() const;  // In interval operations on doubles.
  std::size_t bytes() const;
  std::vector<KeptBox> kept() const;

 private:
  struct Part {
    std::unique_ptr<Portfolio<Real>> search;
    std::vector<std::uint32_t> variables;
  };

  bool advance_parts(const Goal<Real>& share);
  Point<Real> any_point() const;

  const Region<Real>& region_;
  const Settings& settings_;
  std::vector<Part> parts_;
  std::optional<ir::Fault> possible_fault_;
};

}  // namespace abound::solvers::optimization
