#include "ir/expand/algebra.h"

#include <algorithm>

#include "ir/limits.h"

namespace abound::ir {

Algebra::Algebra(Emitter& emitter, MonomialTable& monomials, int degree, Reduction reduction)
    : emitter_(emitter),
      monomials_(monomials),
      degree_(degree),
      reduction_(reduction),
      reducer_(emitter, monomials),
      elementwise_([&emitter](Value a, Value b, Value c) { return emitter.mul_add(a, b, c); }) {}

Polynomial Algebra::reduce(const Polynomial& p, int degree) {
  return reducer_.reduce(p, degree, reduction_);
}

Value Algebra::range(const Polynomial& p) { return coefficient_of(reduce(p, 0)); }

int Algebra::degree_of(const Polynomial& p) const {
  int degree = 0;
  for (Term term : p) degree = std::max(degree, monomials_.degree(term.monomial));
  return degree;
}

Polynomial Algebra::terms_between(const Polynomial& p, int lowest, int highest) const {
  Polynomial part;
  part.reserve(std::min<std::size_t>(p.size(), limits::degree));
  for (Term term : p) {
    int degree = monomials_.degree(term.monomial);
    if (lowest <= degree && degree <= highest) part.push_back(term);
  }
  return part;
}

// A few terms join a long sum in place, so that a sum of n variables takes n steps and not n^2.
template <class Combine>
Polynomial Algebra::combined(Polynomial a, const Polynomial& b, Combine combine) {
  // Inserting a term costs about as much as merging this many, and an instruction as moving these.
  constexpr std::size_t merges_per_insertion = 16, moves_per_instruction = 1024;
  emitter_.charge((a.size() + merges_per_insertion * b.size()) / moves_per_instruction);
  if (b.size() > a.size() / merges_per_insertion) return zip_terms(a, b, combine);
  for (auto [monomial, c] : b)
    set_coefficient(a, monomial, combine(coefficient_of(a, monomial), c));
  return a;
}

Polynomial Algebra::sum(Polynomial a, const Polynomial& b) {
  return combined(std::move(a), b, [&](Value x, Value y) { return emitter_.add(x, y); });
}

Polynomial Algebra::difference(Polynomial a, const Polynomial& b) {
  return combined(std::move(a), b, [&](Value x, Value y) { return emitter_.sub(x, y); });
}

bool Algebra::keeps_product(Term x, Term y, int degree) const {
  return monomials_.degree(x.monomial) + monomials_.degree(y.monomial) <= degree &&
         monomials_.keeps_product(x.monomial, y.monomial);
}

// High terms that are only dropped need no stages, unless going over them all would take long.
bool Algebra::skips_high_terms(const Polynomial& a, const Polynomial& b) const {
  constexpr std::size_t most_pairs = (limits::degree + 1) * (limits::degree + 1);
  return reduction_ == Reduction::Drop && a.size() * b.size() <= most_pairs;
}

void Algebra::collect_products(std::span<const Term> a, const Polynomial& b, const MulAdd& mul_add,
                               int degree) {
  emitter_.charge(a.size() * b.size());
  for (Term x : a) {
    for (Term y : b) {
      if (!keeps_product(x, y, degree)) continue;
      Value& target = sum_[monomials_.times(x.monomial, y.monomial)];
      target = mul_add(x.coefficient, y.coefficient, target);
    }
  }
}

// a's terms of degree i meet b reduced to degree - i. `stages` remembers those reductions.
Polynomial Algebra::staged_product(const Polynomial& a, const Polynomial& b, Stages& stages,
                                   int degree, const MulAdd& mul_add) {
  if (skips_high_terms(a, b)) {
    const auto constant = stages.find(0);
    for (const Term& x : a) {
      const bool is_top = monomials_.degree(x.monomial) == degree && constant != stages.end();
      collect_products({&x, 1}, is_top ? constant->second : b, mul_add, degree);
    }
    return sum_.take();
  }
  for (int i = 0, highest = degree_of(a); i <= highest; ++i) {
    Polynomial part = terms_between(a, i, i);
    if (part.empty()) continue;
    auto [stage, is_new] = stages.try_emplace(degree - i);
    if (is_new) stage->second = reduce(b, degree - i);
    collect_products(part, stage->second, mul_add);
  }
  return sum_.take();
}

// Whether all terms of both are powers of one variable.
bool Algebra::share_one_variable(const Polynomial& a, const Polynomial& b) const {
  const Factor* first = nullptr;
  auto fits = [&](Term term) {
    const Monomial& monomial = monomials_[term.monomial];
    if (monomial.empty()) return true;
    if (!first) first = monomial.data();
    return monomial.size() == 1 && monomial[0].variable == first->variable;
  };
  return std::ranges::all_of(a, fits) && std::ranges::all_of(b, fits);
}

// In one variable the paper's full product is affordable, and its high terms may cancel.
Polynomial Algebra::product(const Enclosed& a, const Enclosed& b) {
  if (reduction_ == Reduction::Drop || !share_one_variable(a.polynomial, b.polynomial)) {
    return bilinear(a, b, elementwise_);
  }
  collect_products(a.polynomial, b.polynomial, elementwise_);
  return reduce(sum_.take(), degree_);
}

// The factor of lower degree is the one to reduce, and at degree 0 it is its range.
Polynomial Algebra::bilinear(const Enclosed& a, const Enclosed& b, const MulAdd& mul_add) {
  bool in_order = degree_of(a.polynomial) >= degree_of(b.polynomial);
  const Enclosed& whole = in_order ? a : b;
  const Enclosed& reduced = in_order ? b : a;
  Stages stages = {{0, constant_polynomial(reduced.range)}};
  MulAdd swapped = [&](Value x, Value y, Value c) { return mul_add(y, x, c); };
  return staged_product(whole.polynomial, reduced.polynomial, stages, degree_,
                        in_order ? mul_add : swapped);
}

// The power rule: a coefficient times itself is a square, which is never negative.
void Algebra::collect_square(const Polynomial& a, int degree) {
  emitter_.charge(a.size() * a.size() / 2);
  for (auto x = a.begin(); x != a.end(); ++x) {
    if (keeps_product(*x, *x, degree)) {
      Value& diagonal = sum_[monomials_.times(x->monomial, x->monomial)];
      diagonal = emitter_.add(diagonal, emitter_.square(x->coefficient));
    }
    Value twice = no_value;
    for (auto y = x + 1; y != a.end(); ++y) {
      if (!keeps_product(*x, *y, degree)) continue;
      if (twice == no_value) twice = emitter_.add(x->coefficient, x->coefficient);
      Value& target = sum_[monomials_.times(x->monomial, y->monomial)];
      target = emitter_.mul_add(twice, y->coefficient, target);
    }
  }
}

Polynomial Algebra::square(const Polynomial& a) {
  if (skips_high_terms(a, a)) {
    collect_square(a, degree_);
    return sum_.take();
  }
  int half = (degree_ + 1) / 2;
  for (int i = 0; i < half; ++i) {
    Polynomial part = terms_between(a, i, i);
    if (part.empty()) continue;
    collect_square(part);
    Polynomial twice = map_terms(part, [&](Value c) { return emitter_.add(c, c); });
    collect_products(twice, reduce(terms_between(a, i + 1, degree_), degree_ - i), elementwise_);
  }
  if (2 * half == degree_ || reduction_ != Reduction::Drop) {
    Polynomial high = terms_between(a, half, degree_);
    // At an odd degree that square would have more terms than the result. While it is short the
    // power rule is worth them, and otherwise it is a product.
    constexpr std::size_t longest_square = 64;
    if (Polynomial reduced = reduce(high, half);
        2 * half == degree_ || reduced.size() <= longest_square) {
      collect_square(reduced);
    } else {
      collect_products(reduced, reduce(high, half - 1), elementwise_);
    }
  }
  return reduce(sum_.take(), degree_);
}

// Long division. For each x, let q be the polynomial of degree k - 1 for which a - q*b has no terms
// below degree k. Then a/b = q + (a - q*b)/b, and the last divisor is in b's range. For 1/x this is
// the sharp enclosure, and in general it is narrower and cheaper than a times the reciprocal.
Polynomial Algebra::quotient(const Polynomial& a, const Enclosed& b) {
  Value b0 = coefficient_of(b.polynomial);
  Polynomial b_rest = terms_between(b.polynomial, 1, degree_);
  Polynomial remainder = a;
  Polynomial result;
  for (int i = 0; i <= degree_; ++i) {
    Value divisor = i < degree_ ? b0 : b.range;
    Polynomial part = map_terms(terms_between(remainder, i, i), [&](Value c) {
      if (i == 0) return emitter_.emit(Opcode::Div, c, divisor);
      return emitter_.mul(c, emitter_.emit(Opcode::Div, Emitter::one, divisor));
    });
    result = sum(std::move(result), part);
    if (i == degree_ || part.empty()) continue;
    if (skips_high_terms(part, b_rest)) {
      collect_products(part, b_rest, elementwise_, degree_);
    } else {
      collect_products(part, reduce(b_rest, degree_ - i), elementwise_);
    }
    remainder = difference(std::move(remainder), sum_.take());
  }
  if (reduction_ == Reduction::Drop || b_rest.empty()) return result;
  // If b0 may be 0 there may be no such q, and then the constant term alone says "anything".
  Value q0 = emitter_.emit(Opcode::DivStrict, coefficient_of(a), b0);
  return sum(constant_polynomial(q0), terms_between(result, 1, degree_));
}

Polynomial Algebra::compose(std::span<const Value> outer, const Polynomial& a) {
  Polynomial rest = terms_between(a, 1, degree_);
  Stages stages;
  // Horner's scheme lets the outer terms cancel before they meet the inner remainder. Each product
  // raises the degree, so the sum that still has j of them ahead is needed only to degree k - j.
  if (reduction_ != Reduction::Drop && degree_of(rest) > 1) {
    Polynomial result = constant_polynomial(outer.back());
    for (int j = static_cast<int>(outer.size()) - 2; j >= 0; --j) {
      result = staged_product(result, rest, stages, degree_ - j, elementwise_);
      result = sum(result, constant_polynomial(outer[j]));
    }
    return result;
  }
  // With no inner remainder, powers are cheaper and have the power rule.
  std::vector<Polynomial> powers = {constant_polynomial(Emitter::one), rest};
  powers.reserve(outer.size());
  for (std::size_t j = 2; j < outer.size(); ++j) {
    bool by_square = j == 2 || (j % 2 == 0 && share_one_variable(rest, {}));
    powers.push_back(by_square
                         ? square(powers[j / 2])
                         : staged_product(powers[j - 1], rest, stages, degree_, elementwise_));
  }
  for (std::size_t j = 0; j < outer.size(); ++j) {
    const Term factor = {MonomialTable::unit, outer[j]};
    collect_products({&factor, 1}, powers[j], elementwise_);
  }
  return sum_.take();
}

}  // namespace abound::ir
