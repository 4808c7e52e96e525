#include "solvers/optimization/contractors/unbounded_boxes.h"

#include "solvers/optimization/contractors/sign_test.h"

namespace abound::solvers::optimization {
namespace {

// The sign test compares terms in pairs, which past this costs more than cutting the box.
constexpr std::int64_t max_terms = 500;

// Treats the bounded variables as part of the coefficients. The constant term is then a lower bound
// if the others add up to at least 0.
template <class Real>
Real bound_of(const Batch<Real>& batch, std::size_t box) {
  const ir::Layout& layout = batch.layout();
  std::vector<Interval<Real>> offsets(layout.variables);
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    offsets[i] = batch.side(box, i) - Interval<Real>::point(batch.center(box, i));
  }
  std::map<ir::Monomial, Interval<Real>, decltype(&ir::precedes)> collected(ir::precedes);
  for (std::size_t t = 0; t < layout.terms.size(); ++t) {
    ir::Monomial near, far;
    for (ir::Factor factor : layout.terms[t]) {
      (is_bounded(offsets[factor.variable]) ? near : far).push_back(factor);
    }
    collected[far] = collected[far] + batch.coefficient(box, t) * range_of<Real>(near, offsets);
  }
  // Of the terms that cannot be negative, only the squares are needed to outweigh the others.
  std::vector<ir::Monomial> terms;
  std::vector<Interval<Real>> coefficients;
  for (const auto& [monomial, coefficient] : collected) {
    bool is_needed = monomial.empty() || (monomial.size() == 1 && monomial[0].power == 2) ||
                     (coefficient * range_of<Real>(monomial, offsets)).neg_lo > Real(0.0);
    if (!is_needed) continue;
    terms.push_back(monomial);
    coefficients.push_back(coefficient);
  }
  bool rises = test_origin<Real>(terms, layout.degree, coefficients, offsets) == Lowest::AtOrigin;
  return rises ? coefficients[0].lo() : Real(-infinity);
}

}  // namespace

template <class Real>
void UnboundedBoxes<Real>::contract(Round<Real>& round) {
  Survivors<Real>& survivors = round.survivors;
  const Real cutoff = round.aim().cutoff;
  std::size_t n = problem_.variables();
  auto is_near = [](const Interval<Real>& side) { return is_bounded(side); };
  for (int degree : {4, 8, 16}) {
    std::vector<std::size_t> open;
    for (std::size_t s = 0; s < survivors.size(); ++s) {
      if (survivors[s].rank.bound < cutoff && !std::ranges::all_of(survivors.sides(s), is_near)) {
        open.push_back(s);
      }
    }
    // A high degree has to be earned by a box that has been cut for as many times.
    std::erase_if(open,
                  [&](std::size_t s) { return std::cmp_less(survivors[s].rank.depth, degree); });
    if (open.empty() || ir::count_monomials(n, degree) > max_terms) return;
    const auto* evaluator = problem_.model.evaluator(degree, ir::Method::Fast);
    if (!evaluator) return;
    Batch<Real> batch;
    batch.boxes.resize(n, open.size());
    for (std::size_t b = 0; b < open.size(); ++b) batch.boxes.set(b, survivors.sides(open[b]));
    batch.evaluate(*evaluator);
    for (std::size_t b = 0; b < open.size(); ++b) {
      Real& bound = survivors[open[b]].rank.bound;
      bound = max(bound, bound_of(batch, b));
    }
  }
}

template class UnboundedBoxes<double>;
template class UnboundedBoxes<BigFloat>;

}  // namespace abound::solvers::optimization
