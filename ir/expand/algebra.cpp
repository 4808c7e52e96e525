#include "ir/expand/algebra.h"

#include <algorithm>
#include <cstdlib>

namespace abound::ir {
static int knob(const char* n) {
  const char* v = std::getenv(n);
  return v ? std::atoi(v) : 0;
}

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
  for (Term term : p) {
    int degree = monomials_.degree(term.monomial);
    if (lowest <= degree && degree <= highest) part.push_back(term);
  }
  return part;
}

Polynomial Algebra::sum(const Polynomial& a, const Polynomial& b) {
  emitter_.charge((a.size() + b.size()) / 256);
  return zip_terms(a, b, [&](Value x, Value y) { return emitter_.add(x, y); });
}

Polynomial Algebra::difference(const Polynomial& a, const Polynomial& b) {
  emitter_.charge((a.size() + b.size()) / 256);
  return zip_terms(a, b, [&](Value x, Value y) { return emitter_.sub(x, y); });
}

void Algebra::collect_products(const Polynomial& a, const Polynomial& b, const MulAdd& mul_add) {
  emitter_.charge(a.size() * b.size());
  for (Term x : a) {
    for (Term y : b) {
      if (!monomials_.keeps_product(x.monomial, y.monomial)) continue;
      Value& target = sum_[monomials_.times(x.monomial, y.monomial)];
      target = mul_add(x.coefficient, y.coefficient, target);
    }
  }
}

// a's terms of degree i meet b reduced to degree - i, and those of the top degree meet b's range.
Polynomial Algebra::staged_product(const Polynomial& a, const Polynomial& b, Value range_of_b,
                                   int degree, const MulAdd& mul_add) {
  if (knob("FULL") && range_of_b != no_value) {
    collect_products(a, b, mul_add);
    return reduce(sum_.take(), degree);
  }
  for (int i = 0, highest = degree_of(a); i <= highest; ++i) {
    Polynomial part = terms_between(a, i, i);
    if (part.empty()) continue;
    bool use_range = i == degree && range_of_b != no_value;
    collect_products(part, use_range ? constant_polynomial(range_of_b) : reduce(b, degree - i),
                     mul_add);
  }
  return sum_.take();
}

Polynomial Algebra::product(const Enclosed& a, const Enclosed& b) {
  return bilinear(a, b, elementwise_);
}

Polynomial Algebra::bilinear(const Enclosed& a, const Enclosed& b, const MulAdd& mul_add) {
  if ((degree_of(a.polynomial) >= degree_of(b.polynomial)) != (knob("FLIP") == 1)) {
    return staged_product(a.polynomial, b.polynomial, b.range, degree_, mul_add);
  }
  return staged_product(b.polynomial, a.polynomial, a.range, degree_,
                        [&](Value x, Value y, Value c) { return mul_add(y, x, c); });
}

// The power rule: a coefficient times itself is a square, which is never negative.
void Algebra::collect_square(const Polynomial& a) {
  emitter_.charge(a.size() * a.size() / 2);
  for (auto x = a.begin(); x != a.end(); ++x) {
    Value& diagonal = sum_[monomials_.times(x->monomial, x->monomial)];
    diagonal = emitter_.add(diagonal, emitter_.square(x->coefficient));
    Value twice = emitter_.add(x->coefficient, x->coefficient);
    for (auto y = x + 1; y != a.end(); ++y) {
      if (!monomials_.keeps_product(x->monomial, y->monomial)) continue;
      Value& target = sum_[monomials_.times(x->monomial, y->monomial)];
      target = emitter_.mul_add(twice, y->coefficient, target);
    }
  }
}

Polynomial Algebra::square(const Polynomial& a) {
  if (knob("FULLSQ")) {
    collect_square(a);
    return reduce(sum_.take(), degree_);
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
    // At an odd degree that square would have more terms than the result, so it is a product.
    if (Polynomial reduced = reduce(high, half); 2 * half == degree_ || reduced.size() <= 64) {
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
    result = sum(result, part);
    if (i == degree_ || part.empty()) continue;
    collect_products(part, reduce(b_rest, degree_ - i), elementwise_);
    remainder = difference(remainder, sum_.take());
  }
  if (reduction_ == Reduction::Drop || b_rest.empty()) return result;
  // If b0 may be 0 there may be no such q, and then the constant term alone says "anything".
  Value q0 = emitter_.emit(Opcode::DivStrict, coefficient_of(a), b0);
  return sum(constant_polynomial(q0), terms_between(result, 1, degree_));
}

Polynomial Algebra::compose(std::span<const Value> outer, const Polynomial& a) {
  Polynomial rest = terms_between(a, 1, degree_);
  if (knob("HORNER") && degree_of(rest) > 1) {
    int n = static_cast<int>(outer.size()) - 1;
    Polynomial acc = constant_polynomial(outer[n]);
    for (int j = n - 1; j >= 0; --j) {
      int d = degree_ - j;
      acc = knob("HORNER") == 1 ? staged_product(acc, rest, no_value, d, elementwise_)
                                : staged_product(reduce(rest, d), acc, no_value, d, elementwise_);
      acc = sum(acc, constant_polynomial(outer[j]));
    }
    return acc;
  }
  std::vector<Polynomial> powers = {constant_polynomial(Emitter::one), rest};
  for (std::size_t j = 2; j < outer.size(); ++j) {
    powers.push_back(j == 2 || (j % 2 == 0 && (knob("SQ") || rest.size() == 1))
                         ? square(powers[j / 2])
                         : staged_product(powers[j - 1], rest, no_value, degree_, elementwise_));
  }
  for (std::size_t j = 0; j < outer.size(); ++j) {
    collect_products(constant_polynomial(outer[j]), powers[j], elementwise_);
  }
  return sum_.take();
}

}  // namespace abound::ir
