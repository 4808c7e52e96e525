// What a search for a minimum is asked to achieve.
#pragma once

#include "solvers/numbers.h"

namespace abound::solvers::optimization {

template <class Real>
struct Goal {
  static void fields(auto& self, auto& coder) {
    coder(self.gap, self.ceiling, self.horizon, self.seeks_contact, self.is_strict);
  }

  Real gap;                    // The width of a good enough bracket.
  Real ceiling = infinity;     // Values above it need not be told apart.
  Real horizon = infinity;     // Boxes whose bound reaches it are left alone.
  bool seeks_contact = false;  // Whether the gap may have to close exactly.
  // The ceiling stands for "above 0": a box whose feasible points all are counts as reaching it.
  bool is_strict = false;
};

}  // namespace abound::solvers::optimization
