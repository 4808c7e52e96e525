// Scopes that fix the floating-point state of the calling thread.
#pragma once

#include "runtime/x86.h"

namespace abound::runtime {

template <cpu::FloatState state>
class RoundingScope {
 public:
  [[gnu::always_inline]] RoundingScope() : saved_(cpu::exchange_float_state(state)) {}
  [[gnu::always_inline]] ~RoundingScope() { cpu::exchange_float_state(saved_); }
  RoundingScope(const RoundingScope&) = delete;
  RoundingScope& operator=(const RoundingScope&) = delete;

 private:
  cpu::FloatState saved_;
};

// All interval arithmetic on doubles runs inside one of these. Each thread needs its own.
using RoundUpward = RoundingScope<cpu::round_upward>;
// For libraries, parsing and printing that are called from inside a RoundUpward scope.
using RoundNearest = RoundingScope<cpu::round_nearest>;

}  // namespace abound::runtime
