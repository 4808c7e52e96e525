#include "solvers/integration/cubature.h"

#include "solvers/integration/numbers.h"

namespace abound::solvers::integration {
namespace {

// Small enough for the first-level cache.
constexpr std::size_t batch_nodes = 512;

// The start comes last, so that only one rounding is as large as an ulp of the node itself.
template <class Real>
Interval<Real> node_at(const AxisRule<Real>& axis, const Interval<Real>& panel_offset,
                       const Interval<Real>& node) {
  return Interval<Real>::point(axis.start) + (panel_offset + product_of_sizes(axis.step, node));
}

template <class Real>
Interval<Real> offset_of(const AxisRule<Real>& axis, std::uint32_t panel) {
  return scale_up(axis.step, Real(panel));
}

}  // namespace

template <class Real>
void Cubature<Real>::add(ProductRule<Real> rule, std::size_t first_row, std::size_t end_row,
                         Sum<Real>& sum) {
  const std::size_t order = rule.back().order;
  while (first_row < end_row) {
    if (nodes_ + order > batch_nodes) flush();
    std::size_t rows = end_row - first_row;
    if (nodes_ + rows * order > batch_nodes) rows = (batch_nodes - nodes_) / order;
    jobs_.push_back({rule, first_row, first_row + rows, &sum});
    nodes_ += rows * order;
    first_row += rows;
  }
}

template <class Real>
void Cubature<Real>::flush() {
  if (jobs_.empty()) return;
  batch_.boxes.resize(jobs_[0].rule.size(), nodes_);
  row_weights_.clear();
  std::size_t box = 0;
  for (const Job& job : jobs_) place_nodes(job, box);
  batch_.evaluate(values_);
  box = 0;
  std::size_t row = 0;
  for (const Job& job : jobs_) add_values(job, box, row);
  jobs_.clear();
  nodes_ = 0;
}

template <class Real>
void Cubature<Real>::place(std::size_t box, std::size_t variable, const Interval<Real>& node) {
  batch_.boxes.set(box, variable, node, node.lo());
}

template <class Real>
void Cubature<Real>::place_nodes(const Job& job, std::size_t& box) {
  const std::size_t last = job.rule.size() - 1;
  const AxisRule<Real> along = job.rule[last];
  const Interval<Real>* nodes = rules_.rule(along.order).nodes.data();
  for (std::size_t row = job.first_row; row < job.end_row; ++row, box += along.order) {
    // The row's number has a digit for each outer node and panel, and then one for its own panel.
    auto digits = static_cast<std::uint32_t>(row);
    auto weight = Interval<Real>::point(1.0);
    for (std::size_t variable = 0; variable < last; ++variable) {
      const AxisRule<Real>& axis = job.rule[variable];
      const GaussRule<Real>& gauss = rules_.rule(axis.order);
      const std::uint32_t index = digits % axis.order;
      digits /= axis.order;
      const auto node = node_at(axis, offset_of(axis, digits % axis.panels), gauss.nodes[index]);
      digits /= axis.panels;
      for (std::size_t i = 0; i < along.order; ++i) place(box + i, variable, node);
      weight = product_of_sizes(weight, gauss.weights[index]);
    }
    if (last > 0) row_weights_.push_back(weight);
    const Interval<Real> offset = offset_of(along, digits);
    for (std::size_t i = 0; i < along.order; ++i) {
      place(box + i, last, node_at(along, offset, nodes[i]));
    }
  }
}

template <class Real>
void Cubature<Real>::add_values(const Job& job, std::size_t& box, std::size_t& row) const {
  const std::size_t order = job.rule.back().order;
  const Interval<Real>* weights = rules_.rule(order).weights.data();
  for (std::size_t each = job.first_row; each < job.end_row; ++each, box += order) {
    auto sum = Interval<Real>::point(0.0);
    for (std::size_t i = 0; i < order; ++i) {
      sum = sum + times_positive(batch_.range(box + i), weights[i]);
    }
    job.sum->add(job.rule.size() > 1 ? times_positive(sum, row_weights_[row++]) : sum);
  }
}

template class Cubature<double>;
template class Cubature<runtime::BigFloat>;

}  // namespace abound::solvers::integration
