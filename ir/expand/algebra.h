// Products, squares, quotients and compositions of interval polynomials, kept to one degree.
//
// In several variables they do not form the full product that the paper does. They reduce a factor
// to the degree that still matters before multiplying, which takes C(2d + k, k) products of
// coefficients in place of C(d + k, k)^2, and by subdistributivity is seldom wider.
#pragma once

#include <functional>
#include <map>

#include "ir/expand/reduce.h"

namespace abound::ir {

// A polynomial and an interval that both enclose one value.
struct Enclosed {
  Polynomial polynomial;
  Value range = Emitter::zero;
};

class Algebra {
 public:
  // c + a * b for coefficients.
  using MulAdd = std::function<Value(Value a, Value b, Value c)>;

  Algebra(Emitter& emitter, MonomialTable& monomials, int degree, Reduction reduction);

  Polynomial sum(Polynomial a, const Polynomial& b);
  Polynomial difference(Polynomial a, const Polynomial& b);
  Polynomial product(const Enclosed& a, const Enclosed& b);
  Polynomial bilinear(const Enclosed& a, const Enclosed& b, const MulAdd& mul_add);
  Polynomial square(const Polynomial& a);
  Polynomial quotient(const Polynomial& a, const Enclosed& b);
  // The sum of outer[j] * (a - a0)^j, where a0 is the number that a's constant term stands for.
  Polynomial compose(std::span<const Value> outer, const Polynomial& a);

  void set_offset(std::uint32_t variable, Value offset) { reducer_.set_offset(variable, offset); }
  Value range(const Polynomial& p);
  int degree_of(const Polynomial& p) const;

 private:
  using Stages = std::map<int, Polynomial>;
  static constexpr int any_degree = 1 << 30;

  template <class Combine>
  Polynomial combined(Polynomial a, const Polynomial& b, Combine combine);
  Polynomial reduce(const Polynomial& p, int degree);
  Polynomial terms_between(const Polynomial& p, int lowest, int highest) const;
  // These two leave out the products above `degree`.
  void collect_products(std::span<const Term> a, const Polynomial& b, const MulAdd& mul_add,
                        int degree = any_degree);
  void collect_square(const Polynomial& a, int degree = any_degree);
  bool keeps_product(Term x, Term y, int degree) const;
  bool skips_high_terms(const Polynomial& a, const Polynomial& b) const;
  Polynomial staged_product(const Polynomial& a, const Polynomial& b, Stages& stages, int degree,
                            const MulAdd& mul_add);
  bool share_one_variable(const Polynomial& a, const Polynomial& b) const;

  Emitter& emitter_;
  MonomialTable& monomials_;
  int degree_;
  Reduction reduction_;
  Reducer reducer_;
  MulAdd elementwise_;
  TermSum sum_;
};

}  // namespace abound::ir
