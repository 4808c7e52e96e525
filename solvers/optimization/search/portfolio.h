// One problem's searches. They share the incumbent, and the greater of their bounds holds.
//
// The first is quick on each box. If it does not end soon, a second one may start: on polynomials
// of high degree if terms cancel, or else on linear programs.
#pragma once

#include "solvers/optimization/search/part_search.h"

namespace abound::solvers::optimization {

template <class Real>
class Portfolio {
 public:
  // The arguments are those of Problem.
  Portfolio(codegen::Compiler<Real>& compiler, ir::Function function,
            std::span<const Inequality> constraints, const Region<Real>& region,
            const Settings& settings);

  // As in AnySearch.
  bool advance(const Goal<Real>& goal);
  Real lower_bound() const { return leader().lower_bound(); }
  Obstacle obstacle() const { return leader().obstacle(); }
  const Incumbent<Real>& best() const { return quick_.best(); }
  std::size_t boxes() const { return quick_.boxes() + (second_ ? second_->boxes() : 0); }
  std::size_t bytes() const { return quick_.bytes() + (second_ ? second_->bytes() : 0); }
  double work() const { return quick_.work() + (second_ ? second_->work() : 0); }
  void keep_boxes(std::size_t count) { quick_.keep_boxes(count); }
  const std::vector<KeptBox>& kept() const { return quick_.kept(); }

  const Problem<Real> problem;

 private:
  const AnySearch<Real>& leader() const;
  bool suits_linear_programs() const;

  void consider_second();
  void look_for_cancellation();
  bool take_turn(bool is_second, bool is_favoured, const Goal<Real>& goal);

  std::span<const Inequality> constraints_;
  const Settings& settings_;
  PartSearch<Real> quick_;
  std::unique_ptr<AnySearch<Real>> second_;
  bool has_looked_for_cancellation_ = false, has_considered_programs_ = false;
  bool fits_polynomials_ = false;            // The second search does, and has not given up.
  double debt_ = 0;                          // Work that the quick search has had past its share.
  std::array<double, 2> counted_work_ = {};  // Of each search, in the debt. Lent work comes late.
};

}  // namespace abound::solvers::optimization
