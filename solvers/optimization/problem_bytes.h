// A problem in a ledger's keys and in briefs.
#pragma once

#include "ir/exact/number.h"
#include "solvers/optimization/problem.h"
#include "solvers/state/crew.h"
#include "solvers/state/ledger.h"

namespace abound::solvers::optimization {

// `role` tells apart the searches of one problem. What the constraints demand is the same for all
// searches of a query, and a state is resumed only by its own query.
template <class Real>
std::string key_of(const Problem<Real>& problem, const std::string& role, Ledger& ledger) {
  Description key(ledger.names);
  key(role, std::is_same_v<Real, double>, bits_of<Real>(), problem.space.has_double_points(),
      problem.space.outer);
  // Two summands may differ only in an end that is left out, or that rounding hides.
  if (problem.variables() < ledger.variables &&
      !is_within<Real>(problem.space.outer, problem.space.inner))
    key(problem.space.region);
  key.add_function(problem.model.function());
  return key.name();
}

template <class Real>
Description brief_of(const Problem<Real>& problem, Errand errand, const Crew& crew) {
  Description brief = crew.start_brief<Real>(errand);
  brief.add_function(problem.model.function());
  brief(problem.demands, problem.space.region, problem.space.has_double_points());
  return brief;
}

template <class Real>
Problem<Real> decode_problem(ir::Decoder& brief, const NamedData& data,
                             codegen::Compiler<Real>& compiler) {
  return {compiler, decode_function(brief, data), brief.next<std::vector<Demand<Real>>>(),
          brief.next<Region<Real>>(), brief.next<bool>()};
}

// Reads as many sides as the region has.
template <class Real>
void decode_box(ir::Decoder& in, ConstBox<Real> region, std::vector<Interval<Real>>& box) {
  box.resize(region.size());
  for (std::size_t i = 0; i < box.size(); ++i) {
    box[i] = intersect(in.next<Interval<Real>>(), region[i]);
    ir::Decoder::require(!is_empty(box[i]));
  }
}

template <class Real>
void encode_box(ConstBox<Real> box, ir::Encoder& out) {
  for (const Interval<Real>& side : box) out(side);
}

}  // namespace abound::solvers::optimization
