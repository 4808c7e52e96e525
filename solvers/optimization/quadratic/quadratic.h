// An enclosure of degree 2 in the form that the bounds read.
#pragma once

#include <algorithm>

#include "codegen/batch.h"
#include "solvers/optimization/quadratic/rows.h"

namespace abound::solvers::optimization {

// With more variables than this, nothing is done whose cost is cubic in their number.
inline constexpr std::size_t max_dense_variables = 400;

// Where each term of a layout of degree 2 or less goes in a Quadratic.
struct Terms {
  struct Pair {
    std::uint32_t first, second;
  };

  explicit Terms(const ir::Layout& layout) : variables(layout.variables) {
    for (const ir::Monomial& term : layout.terms) {
      if (term.size() == 2) {
        positions.push_back(size());
        pairs.push_back({term[0].variable, term[1].variable});
      } else {
        positions.push_back(term.empty() ? 0
                                         : 1 + (term[0].power - 1) * variables + term[0].variable);
      }
    }
  }

  std::size_t size() const { return 1 + 2 * variables + pairs.size(); }

  std::size_t variables;
  std::vector<Pair> pairs;  // The products of two variables that occur.
  std::vector<std::uint32_t> positions;
};

// constant + sum of linear(i) z_i + square(i) z_i^2 + sum of cross(p) z_first z_second.
template <class Real>
class Quadratic {
 public:
  using I = Interval<Real>;

  explicit Quadratic(const Terms& terms) : terms_(&terms), all_(terms.size(), zero<Real>()) {}

  std::size_t variables() const { return terms_->variables; }
  std::span<const Terms::Pair> pairs() const { return terms_->pairs; }
  const I& constant() const { return all_[0]; }
  const I& linear(std::size_t i) const { return all_[1 + i]; }
  const I& square(std::size_t i) const { return all_[1 + variables() + i]; }
  const I& cross(std::size_t pair) const { return all_[1 + 2 * variables() + pair]; }
  // The coefficient of a term of the layout.
  I& term(std::size_t index) { return all_[terms_->positions[index]]; }

  void load(const codegen::Batch<Real>& batch, std::size_t box, std::size_t output) {
    std::size_t count = terms_->positions.size();
    for (std::size_t t = 0; t < count; ++t) term(t) = batch.coefficient(box, t, output);
  }
  void clear() { std::ranges::fill(all_, zero<Real>()); }
  // Replaces each coefficient by one of its points.
  void take_middles() {
    for (I& coefficient : all_) coefficient = I::point(midpoint(coefficient));
  }
  void add_constant(const I& constant) { all_[0] = all_[0] + constant; }
  void negate() {
    for (I& coefficient : all_) coefficient = -coefficient;
  }
  // For a finite weight other than 0.
  void subtract(const Quadratic& other, const Real& weight) {
    add_multiple<Real>(all_.data(), -weight, other.all_.data(), all_.size());
  }

 private:
  const Terms* terms_;
  std::vector<I> all_;
};

}  // namespace abound::solvers::optimization
