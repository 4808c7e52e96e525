// Branch and bound on one function, a step at a time, on one thread, on many, or by a crew.
#pragma once

#include <memory>

#include "solvers/optimization/search/any_search.h"
#include "solvers/optimization/search/lending.h"
#include "solvers/state/ledger.h"

namespace abound::solvers::optimization {

template <class Real>
class PartSearch final : public AnySearch<Real> {
 public:
  PartSearch(const Problem<Real>& problem, const Settings& settings, Bounding bounding);

  bool advance(Goal<Real> goal) override;
  Real lower_bound() const override;
  Obstacle obstacle() const override;
  const Incumbent<Real>& best() const override { return lead().best; }
  void adopt(const Incumbent<Real>& other) override;
  std::size_t boxes() const override;
  std::size_t bytes() const override;
  double work() const override;

  void keep_boxes(std::size_t count) { lead().boxes_to_keep = count; }
  const std::vector<KeptBox>& kept() const { return lead().kept; }

 private:
  SearchWorker<Real>& lead() const { return *workers_.front(); }
  Real horizon(const Goal<Real>& goal);
  Real least_bound() const;
  void encode(ir::Encoder& out) const;
  void resume(ir::Decoder& in);
  void hire_workers();
  void deal_boxes();
  void take_long_turn(const Goal<Real>& goal);

  const Settings& settings_;
  const Problem<Real>& problem_;
  Bounding bounding_;
  std::vector<std::unique_ptr<SearchWorker<Real>>> workers_;
  bool has_hired_ = false;
  Real ceiling_ = infinity;
  // The workers' bound when they last held all their boxes. In a round they do not, and a round
  // may be cancelled.
  Real least_ = -infinity;
  double stuck_since_ = 0;              // In work.
  std::optional<Lender<Real>> lender_;  // Once there is one, no round runs here.
  std::optional<Ledger::Page> page_;
};

}  // namespace abound::solvers::optimization
