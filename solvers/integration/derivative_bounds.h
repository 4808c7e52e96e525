// The ranges of a function and of its derivatives along each variable, over a batch of cells.
#pragma once

#include "solvers/integration/mesh.h"

namespace abound::solvers::integration {

// A function whose outputs add up to the scalar `function`: the terms of its outermost sum. A term
// that is nearly constant on a cell needs no derivatives there, and they may well have overflowed.
ir::Function summands(const ir::Function& function);

// For one thread. Needs RoundUpward.
template <class Real>
class DerivativeBounds {
 public:
  // `derivatives` is Method::Derivatives of the summands.
  explicit DerivativeBounds(const codegen::Evaluator<Real>& derivatives);

  void run(const Mesh<Real>& mesh, std::size_t first, std::size_t count);

  const Batch<Real>& batch() const { return batch_; }
  Interval<Real> range(std::size_t box) const {
    Interval<Real> sum = batch_.range(box);
    for (std::size_t summand = 1; summand < layout_.outputs; ++summand) {
      sum = sum + batch_.range(box, summand);
    }
    return sum;
  }

  // Turns to a box, and sets aside summands whose ranges have a total width of at most
  // `negligible`. Returns that width.
  Real focus(std::size_t box, const Real& negligible);

  // Holds the Taylor coefficient of a power of one variable, all over the box in focus, for the sum
  // of the summands that were not set aside.
  Interval<Real> coefficient(std::size_t axis, int power) const {
    if (power > layout_.degree) return Interval<Real>::whole();
    auto sum = Interval<Real>::point(0.0);
    const std::size_t term = terms_[axis * (layout_.degree + 1) + power];
    if (term == 0) return sum;
    for (std::size_t summand : active_) {
      sum = sum + batch_.coefficient(box_, term, summand);
    }
    return sum;
  }

 private:
  const codegen::Evaluator<Real>& derivatives_;
  const ir::Layout& layout_;
  std::vector<std::size_t> terms_;  // For each variable and power. 0 if there is no such term.
  Batch<Real> batch_;
  std::size_t box_ = 0;
  std::vector<std::size_t> active_;
};

}  // namespace abound::solvers::integration
