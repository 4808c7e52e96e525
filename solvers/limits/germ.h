// Functions near an end: a few exact terms, and an interval times a smaller scale.
#pragma once

#include "ir/signs.h"
#include "solvers/limits/reach.h"

namespace abound::solvers::limits {

// Some number of the interval, which may change with t, times the scale.
template <class Real>
struct Rest {
  Interval<Real> factor;
  Scale<Real> scale;
};

// Holds a function at each t of the reach at which that has a value.
template <class Real>
struct Germ {
  static Germ constant(const Number<Real>& number) {
    return number.is_zero() ? Germ() : Germ{{{number}}};
  }
  static Germ within(const Interval<Real>& range) {
    return width(range) == Real(0.0) ? constant(Number<Real>::within(range)) : Germ{{}, {{range}}};
  }
  bool is_zero() const { return terms.empty() && !rest; }
  // Of one that is not 0.
  const Scale<Real>& lead() const { return terms.empty() ? rest->scale : terms[0].scale; }

  Terms<Real> terms;
  std::optional<Rest<Real>> rest;  // Of a scale below theirs.
};

// Any function may throw Unresolved.
template <class Real>
class GermAlgebra {
 public:
  using G = Germ<Real>;
  using I = Interval<Real>;
  using N = Number<Real>;

  GermAlgebra(const Reach<Real>& reach, std::size_t most_terms)
      : reach_(reach), most_terms_(most_terms) {}

  const Reach<Real>& reach() const { return reach_; }
  // The germ of a sum of any terms and rests.
  G normal(Terms<Real> terms, std::vector<Rest<Real>> rests) const;
  // All of it as a rest, of its leading scale.
  Rest<Real> factored(const G& a) const;
  I range(const G& a) const;
  ir::Signs signs(const G& a) const;
  I at_end(const G& a) const;
  // Its limit, if that is proven to be a number.
  std::optional<N> limit(const G& a) const;

  G sum(const G& a, const G& b) const;
  G difference(const G& a, const G& b) const { return sum(a, scaled(b, -1.0)); }
  G plus(const G& a, const N& b) const { return sum(a, G::constant(b)); }
  G scaled(G a, const N& factor) const;
  G product(const G& a, const G& b) const;
  G quotient(const G& a, const G& b) const { return product(a, power(b, -1.0)); }

  // These are in composition.cpp.
  G power(const G& a, const N& exponent) const;
  G exp(const G& a) const;
  G log(const G& a) const;
  G wave(const G& a, bool is_sine) const;
  // By Taylor's theorem. Nothing unless `a` has a limit at which the function is smooth.
  std::optional<G> smooth(Elementary function, const G& a) const;
  // What the function's range says.
  G image(Elementary function, const G& a) const;

 private:
  Rest<Real> folded(std::vector<Rest<Real>> parts) const;
  // The w of a = lead (1 + w), if the leading term has a sign and w vanishes.
  std::optional<G> relative_to_lead(const G& a) const;
  G taylor(Elementary function, const N& center, const G& offset, const N& exponent) const;
  G rough_exp(const Rest<Real>& a) const;
  // Takes from `a` its first terms that can be exponents, and with `takes_logs` a multiple of L.
  Terms<Real> take_exponents(G& a, bool takes_logs) const;

  Reach<Real> reach_;
  std::size_t most_terms_;
};

}  // namespace abound::solvers::limits
