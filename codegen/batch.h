// Boxes, and what an evaluator says about them. All that reads an enclosure reads it through this.
#pragma once

#include "codegen/evaluator.h"

namespace abound::codegen {

template <class Real>
class Batch {
 public:
  using I = Interval<Real>;

  Batch() = default;
  // One box. Without a center, it is expanded about its midpoint. Needs RoundUpward for that.
  Batch(const Evaluator<Real>& evaluator, std::span<const I> sides,
        std::span<const Real> center = {}, const GivenValues<Real>& given = {}) {
    boxes.resize(sides.size(), 1);
    for (std::size_t i = 0; i < sides.size(); ++i) {
      boxes.set(0, i, sides[i], center.empty() ? midpoint(sides[i]) : center[i]);
    }
    evaluate(evaluator, given);
  }

  // The evaluator must outlive the results.
  void evaluate(const Evaluator<Real>& evaluator, const GivenValues<Real>& given = {}) {
    layout_ = &evaluator.layout();
    evaluator.evaluate(boxes, slots, given);
  }

  const ir::Layout& layout() const { return *layout_; }
  const Real& center(std::size_t box, std::size_t variable) const {
    return boxes.center[variable * boxes.count + box];
  }
  I side(std::size_t box, std::size_t variable) const {
    std::size_t at = variable * boxes.count + box;
    return I::between(boxes.lo[at], boxes.hi[at]);
  }
  I coefficient(std::size_t box, std::size_t term, std::size_t output = 0) const {
    return slots.at(box, layout_->coefficient_slot(output, term));
  }
  // For a function of one variable, the coefficient of each power from 0 to the degree.
  std::vector<I> by_power(std::size_t box, std::size_t output = 0) const {
    std::vector<I> coefficients(layout_->degree + 1, I::point(0.0));
    for (std::size_t term = 0; term < layout_->terms.size(); ++term) {
      coefficients[ir::degree_of(layout_->terms[term])] = coefficient(box, term, output);
    }
    return coefficients;
  }
  I range(std::size_t box, std::size_t output = 0) const {
    return slots.at(box, layout_->range_slot(output));
  }

  // Whether the function is proven to have a value all over the box, or nowhere in it.
  bool is_defined(std::size_t box) const { return slots.hi[fault_index(box)] == Real(0.0); }
  bool is_undefined(std::size_t box) const { return slots.lo[fault_index(box)] > Real(0.0); }
  // A fault that is sure, or else one that is possible. Absent if the box is proven defined.
  std::optional<ir::Fault> fault(std::size_t box) const {
    if (is_defined(box)) return std::nullopt;
    const Real& number = (is_undefined(box) ? slots.lo : slots.hi)[fault_index(box)];
    const double rounded = runtime::to_double(number, runtime::Rounding::Nearest);
    return layout_->faults[static_cast<std::size_t>(rounded) - 1];
  }

  Boxes<Real> boxes;
  Slots<Real> slots;

 private:
  std::size_t fault_index(std::size_t box) const {
    return layout_->fault_slot() * slots.count + box;
  }

  const ir::Layout* layout_ = nullptr;
};

}  // namespace abound::codegen
