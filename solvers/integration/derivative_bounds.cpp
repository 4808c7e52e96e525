#include "solvers/integration/derivative_bounds.h"

namespace abound::solvers::integration {

ir::Function summands(const ir::Function& function) {
  // Each has its own coefficients to store and to add up for every cell.
  constexpr std::size_t most = 8;
  ir::Function terms = function;

  struct Signed {
    ir::Value value;
    bool negative;
  };
  std::vector<Signed> open{{function.results[0], false}};
  std::vector<ir::Value>& results = terms.results;
  results.clear();
  while (!open.empty()) {
    const auto [value, negative] = open.back();
    open.pop_back();
    const ir::Node& node = function.nodes[value];
    const bool is_sum = node.op == ir::Op::Add || node.op == ir::Op::Sub;
    if (is_sum && results.size() + open.size() + 2 <= most) {
      open.push_back({node.a, negative});
      open.push_back({node.b, negative != (node.op == ir::Op::Sub)});
    } else if (negative) {
      results.push_back(terms.nodes.size());
      terms.nodes.push_back({.op = ir::Op::Neg, .a = value, .shape = node.shape});
    } else {
      results.push_back(value);
    }
  }
  terms.shape = {std::ssize(results)};
  return terms;
}

template <class Real>
DerivativeBounds<Real>::DerivativeBounds(const codegen::Evaluator<Real>& derivatives)
    : derivatives_(derivatives),
      layout_(derivatives.layout()),
      terms_(layout_.variables * (layout_.degree + 1)) {
  for (std::size_t term = 0; term < layout_.terms.size(); ++term) {
    if (layout_.terms[term].size() != 1) continue;
    const auto [variable, power] = layout_.terms[term][0];
    terms_[variable * (layout_.degree + 1) + power] = term;
  }
}

template <class Real>
void DerivativeBounds<Real>::run(const Mesh<Real>& mesh, std::size_t first, std::size_t count) {
  batch_.boxes.resize(mesh.dimensions, count);
  for (std::size_t box = 0; box < count; ++box) batch_.boxes.set(box, mesh.sides(first + box));
  batch_.evaluate(derivatives_);
}

template <class Real>
Real DerivativeBounds<Real>::focus(std::size_t box, const Real& negligible) {
  box_ = box;
  active_.clear();
  Real aside = 0.0;
  for (std::size_t summand = 0; summand < layout_.outputs; ++summand) {
    const Real with_it = aside + width(batch_.range(box, summand));
    if (with_it <= negligible && with_it < Real(runtime::infinity)) {
      aside = with_it;
    } else {
      active_.push_back(summand);
    }
  }
  return aside;
}

template class DerivativeBounds<double>;
template class DerivativeBounds<runtime::BigFloat>;

}  // namespace abound::solvers::integration
