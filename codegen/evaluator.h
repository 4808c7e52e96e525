// A lowered program that is ready to run: all that solvers and queries see of the engines.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "ir/lower.h"

namespace abound::runtime::execute {
template <class Real>
struct Batch;
}

namespace abound::codegen {

using runtime::Interval;

// `Auto` interprets, and compiles once the work done so far shows that it will pay.
enum class Engine : std::uint8_t { Auto, Interpreter, Jit };

// `Real` is double, or BigFloat at the calling thread's working precision.
// Value j of box i is at j * count + i.
template <class Real>
struct Boxes {
  std::size_t count = 0;
  std::vector<Real> center, lo, hi;  // lo <= center <= hi, and the center is finite.

  void resize(std::size_t variables, std::size_t boxes) {
    count = boxes;
    center.resize(variables * boxes);
    lo.resize(variables * boxes);
    hi.resize(variables * boxes);
  }
  void set(std::size_t box, std::size_t variable, const Interval<Real>& region, const Real& at) {
    center[variable * count + box] = at;
    lo[variable * count + box] = region.lo();
    hi[variable * count + box] = region.hi;
  }
  // These take the midpoint as the center, and need RoundUpward.
  void set(std::size_t box, std::size_t variable, const Interval<Real>& side) {
    set(box, variable, side, midpoint(side));
  }
  void set(std::size_t box, std::span<const Interval<Real>> sides) {
    for (std::size_t variable = 0; variable < sides.size(); ++variable)
      set(box, variable, sides[variable]);
  }
};

// The slots of ir::Layout for each box. Slot j of box i is at j * count + i.
template <class Real>
struct Slots {
  std::size_t count = 0;
  std::vector<Real> lo, hi;

  Interval<Real> at(std::size_t box, std::size_t slot) const {
    return Interval<Real>::between(lo[slot * count + box], hi[slot * count + box]);
  }
};

// The given parameters, flat, shared by all boxes. Pass the same span twice for exact ones.
template <class Real>
struct GivenValues {
  std::span<const Real> lo, hi;
};

template <class Real>
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  virtual const ir::Layout& layout() const = 0;
  // Resizes `slots` and fills them. Safe to call from several threads, in any rounding mode.
  // A box's result depends neither on the engine nor on the other boxes.
  virtual void evaluate(const Boxes<Real>& boxes, Slots<Real>& slots,
                        const GivenValues<Real>& given = {}) const = 0;
  // The same on the caller's own arrays, which nothing checks.
  virtual void evaluate_in_place(const runtime::execute::Batch<Real>& batch) const = 0;
  // Whether it runs machine code made for it. Never so for BigFloat.
  virtual bool is_compiled() const = 0;
  // A rough cost of one box, in interval operations.
  virtual std::size_t cost() const = 0;
};

template <class Real>
std::shared_ptr<const Evaluator<Real>> make_evaluator(ir::Program program, Engine engine);
template <>
std::shared_ptr<const Evaluator<double>> make_evaluator(ir::Program program, Engine engine);
template <>
std::shared_ptr<const Evaluator<runtime::BigFloat>> make_evaluator(ir::Program program,
                                                                   Engine engine);

}  // namespace abound::codegen
