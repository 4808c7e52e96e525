#include "solvers/optimization/surrogate/cancellation.h"

#include <cmath>

#include "solvers/optimization/graph/propagator.h"

namespace abound::solvers::optimization {
namespace {

using ir::Op;
using ir::Value;

constexpr int sample_count = 6;
// Degree 2 copes with less.
constexpr double least_ratio = 0x1p10;

// The largest size of each node at points that are spread over the region, and none of them simple.
template <class Real>
std::vector<double> sizes_of_nodes(const Problem<Real>& problem, Propagator<Real>& propagator) {
  std::vector<double> sizes(problem.flat()->nodes.size());
  std::vector<Interval<Real>> point(problem.variables());
  for (int sample = 1; sample <= sample_count; ++sample) {
    for (std::size_t i = 0; i < point.size(); ++i) {
      const Interval<Real>& side = problem.space.outer[i];
      // Roots of primes are independent, so that the points lie on no simple line.
      constexpr std::array primes = {2.0, 3.0, 5.0, 7.0};
      const double share = std::fmod(sample * std::sqrt(primes[i % primes.size()]), 1.0);
      point[i] = Interval<Real>::point(clamp(side.lo() + width(side) * share, side));
    }
    propagator.evaluate(point);
    for (Value v = 0; v < sizes.size(); ++v) {
      if (is_bounded(propagator.range(v)))
        sizes[v] = max(sizes[v], roughly(magnitude(propagator.range(v))));
    }
  }
  return sizes;
}

}  // namespace

template <class Real>
Cancellation find_cancellation(const Problem<Real>& problem) {
  const ir::Function& flat = *problem.flat();
  Propagator<Real> propagator(problem);
  const std::vector<double> sizes = sizes_of_nodes(problem, propagator);
  std::vector<double> terms = sizes;  // The largest term of a sum.
  std::vector<bool> is_smooth(sizes.size(), true), cancels(sizes.size()), is_chosen(sizes.size());
  auto has = [](const std::vector<bool>& flags, Value v) { return v != ir::no_value && flags[v]; };
  Cancellation found;
  for (Value v = 0; v < sizes.size(); ++v) {
    const ir::Node& node = flat.nodes[v];
    if (node.op == Op::Require || !propagator.varies(v)) continue;
    is_smooth[v] = !ir::can_jump(node) && !has_kink(node) &&
                   std::ranges::all_of(node.operands(),
                                       [&](Value a) { return a == ir::no_value || is_smooth[a]; });
    const bool is_sum = node.op == Op::Add || node.op == Op::Sub || node.op == Op::Neg;
    if (is_sum) terms[v] = max(terms[node.a], node.op == Op::Neg ? 0 : terms[node.b]);
    const bool is_power = node.op == Op::Apply && node.function() == ir::Elementary::IntegerPower &&
                          flat.nodes[node.b].number().sign() > 0;
    const bool takes_in = is_smooth[v] && (is_sum || is_power || node.op == Op::Mul ||
                                           (node.op == Op::Div && !cancels[node.b]));
    cancels[v] = takes_in && (has(cancels, node.a) || has(cancels, node.b));
    if (takes_in && terms[v] > sizes[v] * least_ratio) {
      cancels[v] = true;
      const double lost = min(std::log2(terms[v] / sizes[v]), static_cast<double>(bits_of<Real>()));
      found.bits_lost = std::max(found.bits_lost, static_cast<int>(lost));
    }
    for (const Value operand : node.operands()) {
      if (!takes_in && has(cancels, operand)) is_chosen[operand] = true;
    }
  }
  for (Value v = 0; v < sizes.size(); ++v) {
    if (is_chosen[v] || (cancels[v] && std::ranges::count(flat.results, v) > 0))
      found.values.push_back(v);
  }
  return found;
}

template Cancellation find_cancellation(const Problem<double>&);
template Cancellation find_cancellation(const Problem<BigFloat>&);

}  // namespace abound::solvers::optimization
