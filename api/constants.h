// The values of a query's constants: region ends, centers, given values and starting points.
// Everything here works at the calling thread's working precision.
#pragma once

#include "api/brackets.h"
#include "api/view.h"

namespace abound::api {

std::optional<ir::Rational> exact_scalar(const Constant& constant);

struct Evaluation {
  Brackets elements;                        // With extra bits, where those are cheap.
  std::optional<ir::Fault> possible_fault;  // Absent if it is proven to have a value.
};
// Throws if the constant is proven to have no value.
Evaluation evaluate(const Constant& constant);

// Element `i`, rounded outward to `Real`.
template <class Real>
Interval<Real> rounded(const Brackets& elements, std::size_t i) {
  if constexpr (std::is_same_v<Real, double>) {
    return elements.doubles(i);
  } else {
    return elements[i] + Bracket::point(0.0);
  }
}

template <class Real>
struct Box {
  solvers::Region<Real> region;
  // The rest is only for `bound` and `call`. The region's outer bounds hold the center.
  std::vector<double> center;
  // Around each center that the user chose, and the whole side elsewhere. Empty if none was chosen.
  std::vector<Interval<Real>> chosen;
};

// Empty for a query without a region. Throws if a region is reversed, or its center is outside it.
template <class Real>
Box<Real> box_of(const QueryView& query);

// A call's given values, flat.
template <class Real>
codegen::Slots<Real> given_values(const ir::Function& function, std::span<const Constant> given);

// The doubles nearest to where `descend` starts, flat.
std::vector<double> starting_point(const QueryView& query);

}  // namespace abound::api
