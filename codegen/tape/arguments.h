// From the arguments of Evaluator::evaluate to those of a tape.
#pragma once

#include <algorithm>
#include <stdexcept>

#include "codegen/evaluator.h"
#include "runtime/execute/tape.h"

namespace abound::codegen {

// Sizes `slots`. Those past the `stored` ones, which are a kernel's ranges, get the whole line.
template <class Real>
runtime::execute::Batch<Real> prepare_batch(const ir::Layout& layout, std::size_t stored,
                                            const Boxes<Real>& boxes, Slots<Real>& slots,
                                            const GivenValues<Real>& given) {
  const std::size_t count = boxes.count;
  const std::size_t inputs = std::min({boxes.center.size(), boxes.lo.size(), boxes.hi.size()});
  if (inputs < layout.variables * count ||
      std::min(given.lo.size(), given.hi.size()) < layout.given) {
    throw std::invalid_argument("too few values for an enclosure's variables or parameters");
  }
  const std::size_t fault = layout.fault_slot() * count;
  slots.count = count;
  slots.lo.resize(fault + count);
  slots.hi.resize(fault + count);
  for (std::size_t i = stored * count; i < fault; ++i) {
    slots.lo[i] = -runtime::infinity;
    slots.hi[i] = runtime::infinity;
  }
  return {.count = count,
          .stride = count,
          .center = boxes.center.data(),
          .lo = boxes.lo.data(),
          .hi = boxes.hi.data(),
          .given_lo = given.lo.data(),
          .given_hi = given.hi.data(),
          .result_lo = slots.lo.data(),
          .result_hi = slots.hi.data(),
          .fault_lo = slots.lo.data() + fault,
          .fault_hi = slots.hi.data() + fault};
}

}  // namespace abound::codegen
