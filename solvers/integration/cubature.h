// Applies products of composite Gauss rules, evaluating the nodes of many cells in each batch.
#pragma once

#include "solvers/integration/gauss.h"
#include "solvers/integration/sum.h"
#include "solvers/search.h"

namespace abound::solvers::integration {

// A rule along one side of a cell: `panels` equal parts, with `order` nodes in each.
template <class Real>
struct AxisRule {
  Real start;
  Interval<Real> step;  // The length of a panel.
  std::uint32_t order = 1;
  std::uint32_t panels = 1;
};

// One rule for each variable. Its nodes come in rows: those of one panel of the last variable.
template <class Real>
using ProductRule = std::span<const AxisRule<Real>>;

template <class Real>
std::size_t count_rows(ProductRule<Real> rule) {
  std::size_t rows = rule.back().panels;
  for (const AxisRule<Real>& axis : rule.first(rule.size() - 1)) rows *= axis.order * axis.panels;
  return rows;
}

// For one thread. Needs RoundUpward.
template <class Real>
class Cubature {
 public:
  // `values` has degree 0.
  Cubature(const codegen::Evaluator<Real>& values, const GaussRules<Real>& rules)
      : values_(values), rules_(rules) {}

  // By the next `flush`, these rows' weighted values will be in `sum`. The weights add up to 1 in
  // each panel. The rule and the sum must live until then.
  void add(ProductRule<Real> rule, std::size_t first_row, std::size_t end_row, Sum<Real>& sum);
  void flush();

 private:
  struct Job {
    ProductRule<Real> rule;
    std::size_t first_row, end_row;
    Sum<Real>* sum;
  };

  void place_nodes(const Job& job, std::size_t& box);
  void place(std::size_t box, std::size_t variable, const Interval<Real>& node);
  void add_values(const Job& job, std::size_t& box, std::size_t& row) const;

  const codegen::Evaluator<Real>& values_;
  const GaussRules<Real>& rules_;
  std::vector<Job> jobs_;
  std::size_t nodes_ = 0;
  std::vector<Interval<Real>> row_weights_;  // From the variables before the last.
  Batch<Real> batch_;
};

}  // namespace abound::solvers::integration
