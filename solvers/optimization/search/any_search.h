// What all searches for one problem's minimum can do.
#pragma once

#include "solvers/optimization/goal.h"
#include "solvers/optimization/local/incumbent.h"

namespace abound::solvers::optimization {

template <class Real>
class AnySearch {
 public:
  virtual ~AnySearch() = default;

  // Does a short piece of work. False if none is left that would bring the goal nearer.
  virtual bool advance(Goal<Real> goal) = 0;
  // Infinity if no point is both feasible and has a value.
  virtual Real lower_bound() const = 0;
  // Where the search is stuck, once `advance` finds no work short of the goal.
  virtual Obstacle obstacle() const = 0;
  virtual const Incumbent<Real>& best() const = 0;
  // Takes the incumbent of another search, if that is better.
  virtual void adopt(const Incumbent<Real>& other) = 0;

  virtual std::size_t boxes() const = 0;
  virtual std::size_t bytes() const = 0;
  virtual double work() const = 0;  // In interval operations on doubles.
};

}  // namespace abound::solvers::optimization
