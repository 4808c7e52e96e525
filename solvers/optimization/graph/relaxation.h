// Bounds and shrinks a box by linear programs over the problem's lifting.
#pragma once

#include "solvers/optimization/graph/lifting.h"
#include "solvers/optimization/graph/linear_program.h"

namespace abound::solvers::optimization {

// Each bound is worked out again from the program's multipliers, in interval arithmetic (Neumaier
// and Shcherbina). Points count as in Propagator.
class Relaxation {
 public:
  // For a problem that has a flat form, if linear programs are available.
  explicit Relaxation(const Problem<double>& problem);

  // A lower bound on the points that count, and infinity if none does. Narrows the sides.
  double bound(Box<double> sides, double level);
  // After that, minimises and maximises each variable that is in a nonlinear operation. False if no
  // point counts.
  bool tighten(Box<double> sides);
  double work() const { return work_ + propagator_.work; }

  // Of the last `bound`, and empty if its program was not solved: the variables' values there, and
  // how much a cut of each should help.
  std::vector<double> point, scores;

 private:
  using I = Interval<double>;

  void load(ConstBox<double> sides);
  double minimize(const Lifting::Form& cost, double level);
  double check(const Lifting::Form& cost, double scale);
  void score();
  bool pass_on(Box<double> sides);

  const Problem<double>& problem_;
  Propagator<double> propagator_;
  Lifting lifting_;
  LinearProgram program_;
  std::vector<std::uint32_t> nonlinear_;  // The variables.
  // A column is its origin plus its unit times that of the program. A row is divided by its size.
  std::vector<double> origins_, units_, sizes_, costs_;
  std::vector<I> ranges_, residuals_;  // Of the columns.
  std::vector<double> solution_;       // Of the last program, or empty.
  double work_ = 0;
};

}  // namespace abound::solvers::optimization
