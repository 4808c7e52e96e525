// The interpreter's loop: each step runs over a few vectors before the next one is looked at.
//
// A `Frame` says which vectors those are:
//   count()                        how many
//   at(place)                      the first of them in a value
//   splat_at(place)                the one vector of a value of size 1
//   load(numbers, v)               vector v of the variables whose numbers start there
//   load_given(numbers, v)         the same for given values
//   store(numbers, pitch, v, x)    writes vector v to the slots that start there, `pitch` apart
#pragma once

#include "runtime/execute/lane_access.h"
#include "runtime/execute/tape.h"

namespace abound::runtime::execute {

// out = operation(operands..., extra...).
template <int arity, auto operation, class Frame, class... Extra>
ABOUND_INLINE void apply(const Step& step, const Frame& frame, const Extra&... extra) {
  auto* out = frame.at(step.out);
  const auto* a = frame.at(step.in[0]);
  const auto* b = arity > 1 ? frame.at(step.in[1]) : a;
  const auto* c = arity > 2 ? frame.at(step.in[2]) : a;
#pragma nounroll
  for (std::size_t v = 0; v < frame.count(); ++v) {
    if constexpr (arity == 1) out[v] = operation(a[v], extra...);
    if constexpr (arity == 2) out[v] = operation(a[v], b[v], extra...);
    if constexpr (arity == 3) out[v] = operation(a[v], b[v], c[v], extra...);
  }
}

template <class Frame, class Make>
ABOUND_INLINE void fill(const Step& step, const Frame& frame, const Make& make) {
  auto* out = frame.at(step.out);
#pragma nounroll
  for (std::size_t v = 0; v < frame.count(); ++v) out[v] = make(v);
}

// Runs a Call and its Results, and returns the last of them.
template <class L, class Frame>
ABOUND_INLINE const Step* call_function(FunctionCall function, const Step* call,
                                        const Frame& frame) {
  const Step* last = call;
  while (last[1].op == Op::Result) ++last;
  Interval<L> results[max_results];
  for (std::size_t v = 0; v < frame.count(); ++v) {
    function(frame.at(call->in[0]) + v, frame.at(call->in[1]) + v, frame.at(call->in[2]) + v,
             call->detail, results);
    for (const Step* each = call + 1; each <= last; ++each) {
      frame.at(each->out)[v] = results[each->detail];
    }
  }
  return last;
}

template <class L, class Frame>
ABOUND_INLINE void store(const Step& step, const Frame& frame, RealOf<L>* lo, RealOf<L>* hi,
                         std::size_t pitch) {
  const Interval<L>* values = frame.at(step.in[0]);
#pragma nounroll
  for (std::size_t v = 0; v < frame.count(); ++v) {
    frame.store(lo, pitch, v, values[v].lo());
    frame.store(hi, pitch, v, values[v].hi);
  }
}

template <class L, class Frame>
void run_steps(const Tape<RealOf<L>>& tape, const Stage& stage, const Batch<RealOf<L>>& batch,
               const Frame& where) {
  using I = Interval<L>;
  // Copies, which stores of vectors cannot alias.
  const Frame frame = where;
  const auto* constants = tape.constants;
  const std::size_t stride = batch.stride;
  if (frame.count() == 0) __builtin_unreachable();

  for (const Step* next = tape.steps + stage.first;; ++next) {
    const Step& step = *next;
    switch (step.op) {
#define ABOUND_CASE(Enumerator, name, arity)        \
  case Op::Enumerator:                              \
    apply<arity, Operations<L>::name>(step, frame); \
    break;
      ABOUND_OPERATIONS(ABOUND_CASE)
#undef ABOUND_CASE
#define ABOUND_CASE(Enumerator, name, arity)                                               \
  case Op::Enumerator:                                                                     \
    apply<arity, ConstantProducts<L>::name>(step, frame, splat<L>(constants[step.in[2]])); \
    break;
      ABOUND_CONSTANT_PRODUCTS(ABOUND_CASE)
#undef ABOUND_CASE
      case Op::Call:
        next = call_function<L>(tape.functions[step.out], next, frame);
        break;
      case Op::Constant:
        fill(step, frame, [x = splat<L>(constants[step.in[2]])](std::size_t) { return x; });
        break;
      case Op::Splat:
        fill(step, frame, [x = *frame.splat_at(step.in[0])](std::size_t) { return x; });
        break;
      case Op::Center:
        fill(step, frame, [&, center = batch.center + step.in[2] * stride](std::size_t v) {
          return I::point(frame.load(center, v));
        });
        break;
      case Op::Region:
        fill(step, frame, [&, at = step.in[2] * stride](std::size_t v) {
          return I::between(frame.load(batch.lo + at, v), frame.load(batch.hi + at, v));
        });
        break;
      case Op::Given:
        fill(step, frame, [&, at = step.in[2]](std::size_t v) {
          return I::between(frame.load_given(batch.given_lo + at, v),
                            frame.load_given(batch.given_hi + at, v));
        });
        break;
      case Op::Store:
        store<L>(step, frame, batch.result_lo + step.in[1] * stride,
                 batch.result_hi + step.in[1] * stride, step.in[2] * stride);
        break;
      case Op::StoreFault:
        store<L>(step, frame, batch.fault_lo, batch.fault_hi, stride);
        break;
      case Op::End:
        return;
      case Op::Result:  // Its Call runs it.
      case Op::Array:   // It is a stage of its own.
        __builtin_unreachable();
    }
  }
}

}  // namespace abound::runtime::execute
