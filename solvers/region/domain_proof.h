// The proof that a function has a value on all of a region.
#pragma once

#include "solvers/region/model.h"
#include "solvers/region/search_space.h"

namespace abound::solvers {

// Subdivides the region, with a modest budget. Returns a possible fault if the proof fails, and
// throws if the function turns out to have a value nowhere. Needs RoundUpward.
template <class Real>
std::optional<ir::Fault> find_possible_fault(const Model<Real>& model,
                                             const SearchSpace<Real>& space,
                                             const Settings& settings);

template <class Real>
std::optional<ir::Fault> find_possible_fault(codegen::Compiler<Real>& compiler,
                                             const ir::Function& function,
                                             const Region<Real>& region, const Settings& settings) {
  return find_possible_fault(Model(compiler, function), SearchSpace(region, false), settings);
}

}  // namespace abound::solvers
