// Branch and bound by a crew: the caller keeps the frontier, and lends out its lowest boxes.
#pragma once

#include "solvers/optimization/search/search_worker.h"
#include "solvers/state/crew.h"

namespace abound::solvers::optimization {

template <class Real>
class Lender {
 public:
  Lender(const Problem<Real>& problem, const Settings& settings, Bounding bounding,
         SearchWorker<Real>& home);

  // Takes back what has returned, and gives each free worker a slice.
  void advance(const Goal<Real>& goal);
  // Of the boxes that are out.
  Real lower_bound() const;
  auto parts() const { return loans_.parts(); }

 private:
  void take_back(const Frontier<Real>& lent, ir::Decoder& reply);

  const Problem<Real>& problem_;
  const Settings& settings_;
  SearchWorker<Real>& home_;
  double boxes_in_slice_ = 64;
  Loans<Frontier<Real>> loans_;
};

template <class Real>
std::unique_ptr<SliceWorker> make_slice_worker(ir::Decoder& brief, const NamedData& data,
                                               codegen::Engine engine);

}  // namespace abound::solvers::optimization
