// The tolerance rule: when a bracket is narrow enough, and how narrow to aim.
#pragma once

#include <optional>

#include "solvers/numbers.h"

namespace abound::solvers {

// A bracket meets it if its width is at most absolute * max(1, |value|), or relative * |value|.
// They are BigFloats, since they may be tiny, and one of them may be 0.
struct Tolerance {
  BigFloat absolute = 1e-9;
  BigFloat relative = 0.0;
  // Whether to go on to `significant_width`, if that takes modest work.
  bool seeks_digits = true;

  // For whichever number of the bracket is the true one. Needs RoundUpward.
  template <class Real>
  Real allowed_width(const Interval<Real>& bracket) const {
    return allowed_width(rounded_down<Real>(absolute), rounded_down<Real>(relative), bracket);
  }
  template <class Real>
  bool admits(const Interval<Real>& bracket) const {
    return is_bounded(bracket) && width(bracket) <= allowed_width(bracket);
  }

  template <class Real>
  static Real allowed_width(const Real& absolute, const Real& relative,
                            const Interval<Real>& bracket) {
    const Real size = mignitude(bracket);
    return -min(-absolute * max(size, Real(1.0)), -relative * size);
  }
  template <class Real>
  static Real rounded_down(const BigFloat& x) {
    return runtime::convert<Real>(Interval<BigFloat>::point(x)).lo();
  }
};

// Six significant digits.
inline constexpr double significant_width = 1e-6;
// In interval operations on doubles: some hundredths of a second.
inline constexpr double modest_work = 1 << 24;

inline Tolerance significant_digits() { return {0.0, significant_width, false}; }

// What a search is after as it goes: its tolerance, and once that is met perhaps more digits.
// Needs RoundUpward.
template <class Real>
class Target {
 public:
  // `most_work` bounds the whole search.
  Target(const Tolerance& tolerance, double most_work)
      : absolute_(Tolerance::rounded_down<Real>(tolerance.absolute)),
        relative_(Tolerance::rounded_down<Real>(tolerance.relative)),
        seeks_digits_(tolerance.seeks_digits),
        most_work_(most_work) {}

  // Takes note of a search's bracket and of its work so far, and tells whether it should end.
  bool is_reached(const Interval<Real>& bracket, double work) {
    if (!is_within_width(bracket)) return work > most_work_;
    is_met_ = true;
    if (!std::exchange(seeks_digits_, false)) return true;
    absolute_ = 0.0;
    relative_ = significant_width;
    most_work_ = 2 * work + modest_work;
    return is_within_width(bracket);
  }
  // Whether the tolerance itself was met, whatever became of further digits.
  bool is_met() const { return is_met_; }

  // The width to work towards if the value is in `estimate`. While 0 is possible no relative width
  // is sure to do, so this one is for the largest value, and shrinks with the estimate.
  Real width_for(const Interval<Real>& estimate) const {
    const Real allowed = Tolerance::allowed_width(absolute_, relative_, estimate);
    if (allowed > Real(0.0)) return allowed;
    return is_bounded(estimate) ? relative_ * magnitude(estimate) : relative_;
  }
  // The width for a value of 0, and the share of a large one.
  const Real& absolute() const { return absolute_; }
  Real relative() const { return max(absolute_, relative_); }

 private:
  bool is_within_width(const Interval<Real>& bracket) const {
    return is_bounded(bracket) &&
           width(bracket) <= Tolerance::allowed_width(absolute_, relative_, bracket);
  }

  Real absolute_, relative_;
  bool seeks_digits_;
  double most_work_;
  bool is_met_ = false;
};

}  // namespace abound::solvers
