#include <mutex>

#include "codegen/rough.h"
#include "codegen/tape/arguments.h"
#include "runtime/rounding.h"

namespace abound::codegen {
namespace {

using runtime::BigFloat;

class RoughEvaluator final : public Evaluator<BigFloat> {
 public:
  explicit RoughEvaluator(ir::Program program)
      : in_doubles_(make_evaluator<double>(program, Engine::Interpreter)),
        program_(std::move(program)) {}

  const ir::Layout& layout() const override { return in_doubles_->layout(); }
  bool is_compiled() const override { return false; }
  std::size_t cost() const override { return in_doubles_->cost(); }

  void evaluate(const Boxes<BigFloat>& boxes, Slots<BigFloat>& slots,
                const GivenValues<BigFloat>& given) const override {
    evaluate_in_place(prepare_batch(layout(), layout().fault_slot(), boxes, slots, given));
  }

  void evaluate_in_place(const runtime::execute::Batch<BigFloat>& batch) const override {
    runtime::RoundUpward upward;
    Slots<double> rough;
    in_doubles_->evaluate(with_middles(batch), rough);
    for (std::size_t box = 0; box < batch.count; ++box) {
      if (!is_good(rough, box)) {
        exactly().evaluate_in_place(batch.part(box, 1));
        continue;
      }
      for (std::size_t slot = 0; slot < layout().fault_slot(); ++slot) {
        batch.result_lo[slot * batch.stride + box] = rough.at(2 * box, slot).lo();
        batch.result_hi[slot * batch.stride + box] = rough.at(2 * box, slot).hi;
      }
      batch.fault_lo[box] = batch.fault_hi[box] = 0.0;
    }
  }

 private:
  // Each box, rounded outward, and then its middle.
  Boxes<double> with_middles(const runtime::execute::Batch<BigFloat>& batch) const {
    Boxes<double> boxes;
    boxes.resize(layout().variables, 2 * batch.count);
    for (std::size_t box = 0; box < batch.count; ++box) {
      for (std::size_t v = 0; v < layout().variables; ++v) {
        const std::size_t at = v * batch.stride + box;
        const auto side =
            runtime::convert<double>(Interval<BigFloat>::between(batch.lo[at], batch.hi[at]));
        const double middle = midpoint(side);
        boxes.set(2 * box, v, side, middle);
        boxes.set(2 * box + 1, v, Interval<double>::point(middle), middle);
      }
    }
    return boxes;
  }

  // The width at a point is all rounding. It does no harm if it is small beside the value, or
  // beside the width over the box. But underflow may have made that width too.
  bool is_good(const Slots<double>& rough, std::size_t box) const {
    for (std::size_t slot = 0; slot < layout().fault_slot(); ++slot) {
      const Interval<double> over = rough.at(2 * box, slot), at = rough.at(2 * box + 1, slot);
      const bool is_tiny = magnitude(over) > 0 && magnitude(over) < 0x1p-900;
      if (!is_bounded(over) || is_tiny ||
          width(at) > std::max(width(over) * 0.25, magnitude(at) * 0x1p-30))
        return false;
    }
    return rough.at(2 * box, layout().fault_slot()).hi == 0;
  }

  const Evaluator<BigFloat>& exactly() const {
    const std::lock_guard lock(mutex_);
    if (!exact_) exact_ = make_evaluator<BigFloat>(program_, Engine::Interpreter);
    return *exact_;
  }

  std::shared_ptr<const Evaluator<double>> in_doubles_;
  ir::Program program_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const Evaluator<BigFloat>> exact_;
};

}  // namespace

std::shared_ptr<const Evaluator<BigFloat>> make_rough_evaluator(ir::Program program) {
  return std::make_shared<RoughEvaluator>(std::move(program));
}

}  // namespace abound::codegen
