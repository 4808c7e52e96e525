// One problem's searches. They share the incumbent, and the greater of their bounds holds.
//
// The first is quick on each box. If it does not end soon, a second one starts that bounds its
// boxes by linear programs, and cuts them to suit those.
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

  // As in PartSearch.
  bool advance(const Goal<Real>& goal);
  Real lower_bound() const { return leader().lower_bound(); }
  Obstacle obstacle() const { return leader().obstacle(); }
  const Incumbent<Real>& best() const { return quick_.best(); }
  std::size_t boxes() const { return quick_.boxes() + (linear_ ? linear_->boxes() : 0); }
  std::size_t bytes() const { return quick_.bytes() + (linear_ ? linear_->bytes() : 0); }
  double work() const { return quick_.work() + (linear_ ? linear_->work() : 0); }
  void keep_boxes(std::size_t count) { quick_.keep_boxes(count); }
  const std::vector<KeptBox>& kept() const { return quick_.kept(); }

  const Problem<Real> problem;

 private:
  const PartSearch<Real>& leader() const;
  bool suits_linear_programs() const;

  const Settings& settings_;
  PartSearch<Real> quick_;
  std::optional<PartSearch<Real>> linear_;
  bool has_decided_ = false;
  double debt_ = 0;  // Work that the quick search has had past its share.
};

}  // namespace abound::solvers::optimization
