// The search for all solutions of a system, on one thread, on many, or by a crew.
#pragma once

#include "solvers/equations/backlog.h"
#include "solvers/equations/sifter.h"
#include "solvers/state/crew.h"
#include "solvers/state/ledger.h"

namespace abound::solvers::equations {

// Depth first, so that few boxes wait. Between rounds, and after a cancelled one, each solution is
// in a box that waits or is lent, or has been found.
template <class Real>
class SystemSearch {
 public:
  // Searches the doubtful boxes of `earlier`, or the whole region if that is empty.
  SystemSearch(const Region<Real>& region, const Settings& settings,
               std::span<const Solution<Real>> earlier);

  // The problem has the equations as its first constraints, and outlives the search.
  Stop run(const optimization::Problem<Real>& problem);
  void conclude(Stop stop, Solutions<Real>& result) &&;

  // For a worker: searches the slice alone, until `end`, and gives its new state.
  Backlog<Real> work_on(const optimization::Problem<Real>& problem, Backlog<Real> slice,
                        Settings::Clock::time_point end);

 private:
  void open_page(const optimization::Problem<Real>& problem);
  void resume(Backlog<Real> earlier);
  void encode(ir::Encoder& out) const;
  void run_round();
  void start_lending(const optimization::Problem<Real>& problem);
  void lend();
  void trim_clusters(const optimization::Problem<Real>& problem);

  const Settings& settings_;
  Backlog<Real> backlog_;  // What it has found is in `findings_`.
  Findings<Real> findings_;
  std::vector<std::unique_ptr<Sifter<Real>>> sifters_;
  std::optional<Loans<Backlog<Real>>> loans_;
  std::optional<Ledger::Page> page_;
};

template <class Real>
std::unique_ptr<SliceWorker> make_slice_worker(ir::Decoder& brief, const NamedData& data,
                                               codegen::Engine engine);

}  // namespace abound::solvers::equations
