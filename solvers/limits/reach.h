// What the scales come to for all t in (0, h]. Nothing keeps h below 1, where L changes its sign.
#pragma once

#include "solvers/limits/term.h"

namespace abound::solvers::limits {

// Each function throws Unresolved for a scale with L in it, unless L >= 1 throughout.
template <class Real>
class Reach {
 public:
  using I = Interval<Real>;

  // h is some number of `end`, which is positive and bounded.
  explicit Reach(const I& end);

  I range(const Scale<Real>& scale) const;
  // At t = h.
  I at_end(const Scale<Real>& scale) const;
  I at_end(const Term<Real>& term) const;

  static bool is_integrable(const Scale<Real>& scale);
  // From 0 to h, of one that is integrable.
  I integral(const Scale<Real>& scale) const;
  // Throws Unresolved unless the scale is positive throughout, as L is only for t < 1.
  void require_positive(const Scale<Real>& scale) const;

 private:
  Real greatest(const Scale<Real>& vanishing) const;
  I at_end(const Terms<Real>& sum) const;
  const I& depth() const;

  I end_, depth_;  // h, and L there.
};

}  // namespace abound::solvers::limits
