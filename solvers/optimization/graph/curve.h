// Lines around a value that is a function of one other value, such as x*log(x). Taken as a product,
// it would lose that its factors move together.
#pragma once

#include "solvers/search.h"

namespace abound::solvers::optimization {

class Curve {
 public:
  using I = Interval<double>;
  static constexpr std::size_t pieces = 8;

  // Of `node`, which depends on the variables through `pivot` alone.
  Curve(codegen::Compiler<double>& compiler, const ir::Function& flat, ir::Value node,
        ir::Value pivot);

  // Encloses it on each piece of a bounded range of the pivot.
  void cover(const I& range);
  // About those of the function.
  double slope_at(double x) const;
  double chord() const;
  // Holds the value less `slope` times the pivot.
  I offset(double slope) const;

  ir::Value pivot;

 private:
  // The constant, the slope and the curvature.
  I coefficient(std::size_t piece, int power) const;
  double value_at(std::size_t piece, double x) const;

  const codegen::Evaluator<double>* evaluator_;
  Batch<double> batch_;
};

}  // namespace abound::solvers::optimization
