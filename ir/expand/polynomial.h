// Interval polynomials in the offsets z, whose coefficients are values of a lowered program.
//
// A polynomial encloses v if, for each x, v(x) is the sum of its monomials times some numbers from
// its coefficients. Those numbers may change with x.
#pragma once

#include "ir/expand/emitter.h"

namespace abound::ir {

using MonomialId = std::uint32_t;

// Numbers the monomials that occur, and remembers their products.
class MonomialTable {
 public:
  static constexpr MonomialId unit = 0;

  // Taylor arithmetic can do without the monomials in several variables, since none of them divides
  // a power of one variable.
  explicit MonomialTable(bool mixed) : mixed_(mixed) { id({}); }

  bool keeps_product(MonomialId a, MonomialId b) const {
    return mixed_ || a == unit || b == unit ||
           monomials_[a][0].variable == monomials_[b][0].variable;
  }

  MonomialId id(const Monomial& monomial);
  MonomialId times(MonomialId a, MonomialId b);
  // Lowers the power of factor `index` of `m` by `drop`.
  MonomialId without(MonomialId m, std::size_t index, std::uint32_t drop);

  // A reference that the next new monomial may invalidate.
  const Monomial& operator[](MonomialId m) const { return monomials_[m]; }
  int degree(MonomialId m) const { return degrees_[m]; }
  std::size_t size() const { return monomials_.size(); }

 private:
  struct Product {
    MonomialId a, b, result;
  };

  bool mixed_;
  std::vector<Monomial> monomials_;
  std::vector<int> degrees_;
  IndexSet known_;
  std::vector<Product> products_;
  IndexSet known_products_;
  std::vector<MonomialId> powers_of_first_;  // A shorter way, for series in one variable.
};

struct Term {
  MonomialId monomial = MonomialTable::unit;
  Value coefficient = Emitter::zero;
};

// By increasing monomial number. No coefficient is Emitter::zero.
using Polynomial = std::vector<Term>;

Polynomial constant_polynomial(Value value);
Value coefficient_of(const Polynomial& p, MonomialId monomial = MonomialTable::unit);

// In place. Cheap if the monomial is there already, or comes last.
void set_coefficient(Polynomial& p, MonomialId monomial, Value coefficient);

// Applies `transform` to each coefficient.
template <class Transform>
Polynomial map_terms(const Polynomial& p, Transform transform) {
  Polynomial result;
  result.reserve(p.size());
  for (Term term : p) {
    if (Value c = transform(term.coefficient); c != Emitter::zero) {
      result.push_back({term.monomial, c});
    }
  }
  return result;
}

// Applies `combine` to the coefficients of each monomial that either has.
template <class Combine>
Polynomial zip_terms(const Polynomial& a, const Polynomial& b, Combine combine) {
  Polynomial result;
  result.reserve(std::max(a.size(), b.size()) + 1);
  auto x = a.begin();
  auto y = b.begin();
  while (x != a.end() || y != b.end()) {
    bool take_x = x != a.end() && (y == b.end() || x->monomial <= y->monomial);
    bool take_y = y != b.end() && (x == a.end() || y->monomial <= x->monomial);
    MonomialId monomial = take_x ? x->monomial : y->monomial;
    Value from_x = take_x ? x++->coefficient : Emitter::zero;
    Value from_y = take_y ? y++->coefficient : Emitter::zero;
    if (Value c = combine(from_x, from_y); c != Emitter::zero) result.push_back({monomial, c});
  }
  return result;
}

// `then` where the test passes, term by term.
Polynomial choose(Value test, const Polynomial& then, const Polynomial& otherwise,
                  Emitter& emitter);

// Collects terms in any order.
class TermSum {
 public:
  // The coefficient so far, to be updated.
  Value& operator[](MonomialId monomial);
  // Leaves the sum empty.
  Polynomial take();

 private:
  std::vector<Value> coefficients_;  // no_value where nothing was collected.
  std::vector<MonomialId> collected_;
};

// Throws Error if a polynomial of that many terms is past the limit.
void check_term_count(std::int64_t terms);
// The same for the coefficients of all outputs.
void check_coefficient_count(std::int64_t coefficients);

}  // namespace abound::ir
