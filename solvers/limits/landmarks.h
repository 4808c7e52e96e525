// Where a function may be singular, as exact numbers: the ends of its region, and guesses. No bound
// rests on a guess.
#pragma once

#include "solvers/limits/behaviour.h"
#include "solvers/search.h"

namespace abound::solvers::limits {

// An end of a region, with its exact value if that is known. Nothing unless it is bounded.
template <class Real>
std::optional<Number<Real>> exact_end(const Extent<Real>& extent, bool is_upper);

// Tells the number that a short interval was probably drawn around.
template <class Real>
class Recogniser {
 public:
  explicit Recogniser(const ir::Function& flat) : flat_(flat) {}

  // The end of the extent that the side meets, and otherwise as below.
  std::optional<Number<Real>> find(const Interval<Real>& side, const Extent<Real>& extent);
  // The simplest of a fraction and its multiple of pi, its roots, its exponential and its
  // logarithm, if that is too simple to be chance. Or else one of the constants of the function.
  std::optional<Number<Real>> find(const Interval<Real>& side);

 private:
  const ir::Function& flat_;
  std::optional<std::vector<Number<Real>>> constants_;
};

// The points of a function of one variable around which it is not proven to have a value, in
// order. `values` is any evaluator of it.
template <class Real>
std::vector<Number<Real>> singular_points(const ir::Function& flat,
                                          const codegen::Evaluator<Real>& values,
                                          const Extent<Real>& extent);

}  // namespace abound::solvers::limits
