// Bounds the boxes that are still open with another enclosure, as far as that earns its keep.
#pragma once

#include "solvers/optimization/contractors/box_pruner.h"

namespace abound::solvers::optimization {

template <class Real>
class Rival final : public Contractor<Real> {
 public:
  Rival(const Problem<Real>& problem, const MethodChoice& choice)
      : problem_(problem),
        choice_(choice),
        credit_(-choice.entry_fee),
        open_(problem.variables()) {}

  void contract(Round<Real>& round) override;

 private:
  bool prepare();

  const Problem<Real>& problem_;
  MethodChoice choice_;
  double credit_;  // In interval operations.
  const codegen::Evaluator<Real>* evaluator_ = nullptr;
  std::optional<Terms> terms_;
  std::optional<BoxPruner<Real>> pruner_;
  std::vector<std::size_t> tested_;
  std::vector<Rank<Real>> ranks_;
  Batch<Real> batch_;
  Survivors<Real> open_;
};

}  // namespace abound::solvers::optimization
