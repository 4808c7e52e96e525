#include "ir/expand/polynomial.h"

#include <algorithm>
#include <utility>

#include "ir/limits.h"

namespace abound::ir {

MonomialId MonomialTable::id(const Monomial& monomial) {
  std::uint64_t hash = 0;
  for (auto [variable, power] : monomial) hash = mix(hash, std::uint64_t{variable} << 8 | power);
  auto next = static_cast<MonomialId>(monomials_.size());
  MonomialId m =
      known_.find_or_add(hash, next, [&](MonomialId i) { return monomials_[i] == monomial; });
  if (m == next) {
    degrees_.push_back(degree_of(monomial));
    monomials_.push_back(monomial);
  }
  return m;
}

MonomialId MonomialTable::times(MonomialId a, MonomialId b) {
  if (a > b) std::swap(a, b);
  if (a == unit) return b;
  const Monomial &x = monomials_[a], &y = monomials_[b];
  if (x.size() == 1 && y.size() == 1 && x[0].variable == 0 && y[0].variable == 0) {
    const std::uint32_t power = x[0].power + y[0].power;
    if (power >= powers_of_first_.size()) powers_of_first_.resize(2 * power + 16, unit);
    if (powers_of_first_[power] == unit) powers_of_first_[power] = id({{0, power}});
    return powers_of_first_[power];
  }
  auto next = static_cast<std::uint32_t>(products_.size());
  std::uint32_t index = known_products_.find_or_add(mix(mix(0, a), b), next, [&](std::uint32_t i) {
    return products_[i].a == a && products_[i].b == b;
  });
  if (index == next) products_.push_back({a, b, id(monomials_[a] * monomials_[b])});
  return products_[index].result;
}

MonomialId MonomialTable::without(MonomialId m, std::size_t index, std::uint32_t drop) {
  Monomial rest = monomials_[m];
  if ((rest[index].power -= drop) == 0) rest.erase(rest.begin() + std::ptrdiff_t(index));
  return id(rest);
}

Polynomial constant_polynomial(Value value) {
  return value == Emitter::zero ? Polynomial{} : Polynomial{{MonomialTable::unit, value}};
}

Value coefficient_of(const Polynomial& p, MonomialId monomial) {
  auto term = std::ranges::lower_bound(p, monomial, {}, &Term::monomial);
  return term != p.end() && term->monomial == monomial ? term->coefficient : Emitter::zero;
}

void set_coefficient(Polynomial& p, MonomialId monomial, Value coefficient) {
  auto term = std::ranges::lower_bound(p, monomial, {}, &Term::monomial);
  if (term == p.end() || term->monomial != monomial) term = p.insert(term, {monomial});
  term->coefficient = coefficient;
  if (coefficient == Emitter::zero) p.erase(term);
}

Polynomial choose(Value test, const Polynomial& then, const Polynomial& otherwise,
                  Emitter& emitter) {
  return zip_terms(then, otherwise, [&](Value x, Value y) { return emitter.choose(test, x, y); });
}

Value& TermSum::operator[](MonomialId monomial) {
  if (monomial >= coefficients_.size()) coefficients_.resize(2 * monomial + 16, no_value);
  Value& coefficient = coefficients_[monomial];
  if (coefficient == no_value) {
    coefficient = Emitter::zero;
    collected_.push_back(monomial);
    check_term_count(std::ssize(collected_));
  }
  return coefficient;
}

Polynomial TermSum::take() {
  std::ranges::sort(collected_);
  Polynomial sum;
  sum.reserve(collected_.size());
  for (MonomialId monomial : collected_) {
    Value coefficient = std::exchange(coefficients_[monomial], no_value);
    if (coefficient != Emitter::zero) sum.push_back({monomial, coefficient});
  }
  collected_.clear();
  return sum;
}

void check_term_count(std::int64_t terms) {
  if (terms > limits::terms) {
    throw Error("this enclosure has more than " + std::to_string(limits::terms) +
                    " terms, which is the limit",
                {}, "lower the degree, or use fewer variables");
  }
}

void check_coefficient_count(std::int64_t coefficients) {
  if (coefficients <= limits::elements) return;
  throw Error("this enclosure has more than " + std::to_string(limits::elements) +
              " coefficients, which is the limit");
}

}  // namespace abound::ir
