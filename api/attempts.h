// Runs a search from cheap to dear: in doubles first, and then with the bits that the query asks
// for, or else with more for as long as rounding holds it back. The result is the best of them all.
#pragma once

#include "api/bracketing.h"
#include "api/job.h"

namespace abound::api {

// When a search has done enough.
enum class Goal : std::uint8_t {
  Tolerance,  // Each bracket meets it.
  Sign,       // The sign of its one bracket is known.
  Fixed,      // It has done what its options say, whatever width that gives.
};

struct Attempt {
  solvers::Outcome outcome;
  std::shared_ptr<Bracketing> answer;
};

// One search, from a callable that takes either kind of number.
struct Search {
  template <class Real>
  using In = std::function<Attempt(codegen::Compiler<Real>&, const solvers::Region<Real>&,
                                   const solvers::Settings&)>;

  template <class Solve>
  Search(const Solve& solve) : in_doubles(solve), in_big_floats(solve) {}

  In<double> in_doubles;
  In<BigFloat> in_big_floats;
};

void run_attempts(const Job& job, Goal goal, const Search& search, Result& result);

// Sets the result's stall from the obstacle that a search met at this precision, if time allows.
void explain_stall(const Job& job, int bits, const solvers::Outcome& outcome, Result& result);

}  // namespace abound::api
