// The functions of a small t > 0 by which all others are measured. L stands for log(1/t).
#pragma once

#include <vector>

#include "solvers/limits/number.h"

namespace abound::solvers::limits {

template <class Real>
struct Term;

// A sum of terms, the largest as t goes to 0 first. No two differ in their coefficient alone.
template <class Real>
using Terms = std::vector<Term<Real>>;

// t^power L^logs exp(growth). It is positive for t < 1, and without L for every t.
template <class Real>
struct Scale {
  Scale operator*(const Scale& other) const;
  Scale operator/(const Scale& other) const { return *this * other.raised(-1.0); }
  Scale raised(const Number<Real>& exponent) const;
  // -1, 0 or 1, as this over the other goes to 0, is 1, or goes to infinity.
  int compare(const Scale& other) const;
  int trend() const { return compare({}); }
  // Whether it is a power of t and L that grows faster than L.
  bool can_be_exponent() const { return growth.empty() && compare({.logs = 1.0}) > 0; }

  Number<Real> power, logs;
  Terms<Real> growth;  // Of scales that can be exponents, with no waves.
};

// coefficient * scale, and if it has a phase, times the cosine or the sine of that.
template <class Real>
struct Term {
  bool has_wave() const { return !phase.empty(); }

  // Sorts and merges them, and drops those that are 0.
  static Terms<Real> collected(Terms<Real> terms);
  static Terms<Real> scaled(Terms<Real> terms, const Number<Real>& factor);
  // These append what has still to be collected.
  void multiply(const Term& other, Terms<Real>& product) const;
  // The derivative by t of all but the wave, times the wave.
  void differentiate_amplitude(Terms<Real>& derivative) const;
  // Makes the phase start with a positive coefficient. An empty one leaves cos 0 or sin 0.
  void append_with_phase(Terms<Real> any_phase, bool takes_sine, Terms<Real>& sum) const;

  Number<Real> coefficient;
  Scale<Real> scale;
  Terms<Real> phase;  // As a scale's growth.
  bool is_sine = false;
};

}  // namespace abound::solvers::limits
