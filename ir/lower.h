// From a function to the program that encloses it.
#pragma once

#include "ir/program.h"

namespace abound::ir {

enum class Method : std::uint8_t {
  // For each x of the region where f has a value, f(x) is in the sum of coefficient * monomial.
  Fast,
  Tight,
  Lagrange,
  // The same, at the one degree that each has: see `only_degree`.
  Affine,
  Backward,
  Diagonal,
  // Each coefficient holds the Taylor coefficient of f at every point of the region, and the center
  // is ignored. Across a kink the linear ones hold all subgradients and the higher ones are
  // unbounded. Slopes mean nothing across a gap in the domain: see the fault slot.
  Derivatives,
};

inline std::optional<int> only_degree(Method method) {
  if (method == Method::Diagonal) return 2;
  return method == Method::Affine || method == Method::Backward ? std::optional(1) : std::nullopt;
}

// Who reads the result.
enum class Reader : std::uint8_t {
  // Terms that are always 0 are left out. An unbounded polynomial gives way to a bounded range.
  Person,
  // The same with every term, and no ranges.
  Kernel,
  // Terms that are always 0 are left out, and the polynomial is as the rules gave it. Larger
  // tensors are spelled out as scalars, so that a vector holds several boxes. The linear methods
  // favour the lower side of the first result and the upper side of the others.
  Solver,
};

struct LowerOptions {
  int degree = 2;
  Method method = Method::Fast;
  runtime::Bilinear bilinear = runtime::Bilinear::Auto;
  Reader reader = Reader::Person;
  // For Method::Derivatives: whether to compute the terms in two or more variables.
  bool mixed = true;
  // Whether to look for removable singularities. Each that is found costs work on every box.
  bool takes_limits = false;
  // For the linear methods: as many outputs again, which bound nothing. The coefficient of a
  // variable in one says how much of that output's width a cut of the variable would work on.
  bool blames = false;

  auto operator<=>(const LowerOptions&) const = default;
};

// Whether `takes_limits` makes a difference to it.
bool has_removable_singularity(const Function& function);

// Throws Error if the program would pass a limit.
Program lower(const Function& function, const LowerOptions& options);

}  // namespace abound::ir
