// The least value of a quadratic in one variable, and where it stays below a level.
//
// On each side of 0 the work is done on the fall p t + q t^2 with t = |z|. It rises with p and q,
// so that rounding upward is safe. Neither is ever -inf.
#pragma once

#include "solvers/numbers.h"

namespace abound::solvers::optimization {

// slope * z - bend * z^2, with the worst slope for each z.
template <class Real>
struct Parabola {
  Interval<Real> slope;
  Real bend;

  // Most variables are absent from a constraint.
  bool is_flat() const { return max(magnitude(slope), abs(bend)) == Real(0.0); }

  // An upper bound on minus its least value.
  Real deepest_fall(const Interval<Real>& side) const {
    if (is_flat()) return 0.0;
    if (side.neg_lo <= Real(0.0)) return deepest(slope.neg_lo, side.lo(), side.hi);
    if (side.hi <= Real(0.0)) return deepest(slope.hi, -side.hi, side.neg_lo);
    return max(deepest(slope.neg_lo, 0.0, side.hi), deepest(slope.hi, 0.0, side.neg_lo));
  }

  // Cuts from `side` ends on which the value is above `level`. False if nothing is left.
  bool keep_below(const Real& level, Interval<Real>& side) const {
    if (is_flat()) return !(level < Real(0.0));
    if (!(level < Real(infinity) && bend < Real(infinity))) return true;
    if (is_bounded(side) && fall_at(side.lo()) >= -level && fall_at(side.hi) >= -level) return true;
    Real right_from = max(side.lo(), Real(0.0)), right_to = side.hi;
    Real left_from = max(-side.hi, Real(0.0)), left_to = side.neg_lo;
    bool right = narrow(slope.neg_lo, level, right_from, right_to);
    bool left = narrow(slope.hi, level, left_from, left_to);
    side = {left ? left_to : -right_from, right ? right_to : -left_from};
    return left || right;
  }

 private:
  Real fall(const Real& p, const Real& t) const {
    return t == Real(0.0) ? Real(0.0) : t * (p + bend * t);
  }
  Real fall_at(const Real& z) const {
    return fall(z > Real(0.0) ? slope.neg_lo : slope.hi, abs(z));
  }

  Real deepest(const Real& p, const Real& from, const Real& to) const {
    if (bend >= Real(0.0)) {
      if (to < Real(infinity)) return max(fall(p, from), fall(p, to));
      return bend > Real(0.0) || p > Real(0.0) ? Real(infinity) : fall(p, from);
    }
    if (p + bend * from * 2.0 <= Real(0.0)) return fall(p, from);
    if (to < Real(infinity) && p >= -bend * to * 2.0) return fall(p, to);
    return p / -bend * p * 0.25;
  }

  // Keeps the t with q t^2 + p t + level >= 0. With s = p + sqrt(p^2 - 4 q level), the roots are
  // -2 level / s, a lower limit if level < 0, and s / -2q, an upper limit if q < 0. A larger s
  // widens both.
  bool narrow(const Real& p, const Real& level, Real& from, Real& to) const {
    if (from > to) return false;
    if (!(p < Real(infinity))) return true;
    if (level < Real(0.0) || bend < Real(0.0)) {
      Real discriminant = p * p + -bend * level * 4.0;
      if (discriminant < Real(0.0)) return false;
      Real s = p + sqrt_up(discriminant);
      if (level < Real(0.0)) {
        if (s <= Real(0.0)) return false;
        from = max(from, -(level / s * 2.0));
      }
      if (bend < Real(0.0)) to = min(to, s / -bend * 0.5);
    }
    // Where s cancels, the line through 0 that lies above the fall does better.
    Real rate = p + bend * (bend > Real(0.0) ? to : from);
    if (rate < Real(0.0)) to = min(to, level / -rate);
    return from <= to;
  }
};

}  // namespace abound::solvers::optimization
