#include "ir/expand/reduce.h"

#include <algorithm>
#include <map>
#include <utility>

namespace abound::ir {

Value Reducer::offset(std::uint32_t variable) {
  if (variable >= offsets_.size()) offsets_.resize(variable + 1, no_value);
  if (offsets_[variable] == no_value) {
    Value region = emitter_.input(Opcode::Region, variable);
    offsets_[variable] = emitter_.sub(region, emitter_.input(Opcode::Center, variable));
  }
  return offsets_[variable];
}

void Reducer::set_offset(std::uint32_t variable, Value offset) {
  if (variable >= offsets_.size()) offsets_.resize(variable + 1, no_value);
  offsets_[variable] = offset;
}

Polynomial Reducer::reduce(const Polynomial& p, int degree, Reduction reduction) {
  auto excess = [&](Term term) { return monomials_.degree(term.monomial) - degree; };
  int most = 0;
  for (Term term : p) most = std::max(most, excess(term));
  if (most == 0) return p;

  std::vector<std::vector<MonomialId>> by_excess(most + 1);
  for (Term term : p) {
    if (excess(term) > 0 && reduction == Reduction::Drop) continue;
    if (excess(term) > 0) by_excess[excess(term)].push_back(term.monomial);
    sum_[term.monomial] = term.coefficient;
  }
  reduce_mixed(by_excess);

  // What is left are powers of one variable: z^degree times a polynomial in z, for each variable.
  std::map<std::uint32_t, std::vector<Value>> tails;
  for (int above = most; above > 0; --above) {
    for (MonomialId m : by_excess[above]) {
      if (monomials_[m].size() > 1) continue;
      auto tail = tails.try_emplace(monomials_[m][0].variable, above + 1, Emitter::zero).first;
      tail->second[above] = std::exchange(sum_[m], Emitter::zero);
    }
  }
  for (auto& [variable, tail] : tails) {
    Monomial power = {{variable, static_cast<std::uint32_t>(degree)}};
    Value& target = sum_[degree == 0 ? MonomialTable::unit : monomials_.id(power)];
    Value z = offset(variable);
    tail[0] = target;
    target = horner_range(tail, z);
    if (reduction == Reduction::Bernstein && tail.size() > 2) {
      Value below = bernstein_range(tail, emitter_.emit(Opcode::Lower, z));
      Value above = bernstein_range(tail, emitter_.emit(Opcode::Upper, z));
      target = emitter_.intersect(target, emitter_.emit(Opcode::Hull, below, above));
    }
  }
  return sum_.take();
}

// Horner's scheme in several variables: each term hands its coefficient, times the region of one
// factor, to a lower term. The factor is the highest power, since the mean of |z^a| over a box is
// least when the powers that remain are level. A square goes at once, as its region is one-sided.
void Reducer::reduce_mixed(std::vector<std::vector<MonomialId>>& by_excess) {
  for (std::size_t above = by_excess.size(); --above > 0;) {
    for (MonomialId m : by_excess[above]) {
      const Monomial& monomial = monomials_[m];
      if (monomial.size() == 1) continue;
      auto highest = std::ranges::max_element(monomial, {}, &Factor::power);
      std::uint32_t drop = above >= 2 && highest->power >= 2 ? 2 : 1;
      Value region = offset(highest->variable);
      if (drop == 2) region = emitter_.square(region);
      MonomialId lower = monomials_.without(m, highest - monomial.begin(), drop);

      Value coefficient = std::exchange(sum_[m], Emitter::zero);
      Value& target = sum_[lower];
      if (target == Emitter::zero && above > drop) by_excess[above - drop].push_back(lower);
      target = emitter_.add(target, emitter_.emit(Opcode::MulStraddling, coefficient, region));
    }
  }
}

// Horner's scheme on each side of 0. By subdistributivity it is never wider than the paper's sum
// of coefficient * Z^i, and it costs about the same.
Value Reducer::horner_range(std::span<const Value> coefficients, Value z) {
  if (coefficients.size() == 2) {
    Value slope = coefficients[1];
    Value rise = slope == Emitter::one ? z : emitter_.emit(Opcode::MulStraddling, slope, z);
    return emitter_.add(coefficients[0], rise);
  }
  Value below = coefficients.back();
  Value above = coefficients.back();
  for (std::size_t i = coefficients.size() - 1; i-- > 0;) {
    below = emitter_.emit(Opcode::HornerBelow, below, z, coefficients[i]);
    above = emitter_.emit(Opcode::HornerAbove, above, z, coefficients[i]);
  }
  return emitter_.emit(Opcode::Hull, below, above);
}

// Between 0 and `end`, a polynomial of degree n is a convex combination of its Bernstein
// coefficients b_i = sum over j of C(i, j) * c_j * end^j / C(n, j). Pascal's rule gives the sums.
Value Reducer::bernstein_range(std::span<const Value> coefficients, Value end) {
  std::int64_t n = std::ssize(coefficients) - 1;
  std::vector<Value> sums(coefficients.begin(), coefficients.end());
  Value weight = Emitter::one;
  for (std::int64_t j = 1; j <= n; ++j) {
    weight = emitter_.mul(weight, emitter_.mul(end, emitter_.constant(Rational(j) / (n - j + 1))));
    sums[j] = emitter_.mul(sums[j], weight);
  }
  Value range = sums[0];
  for (std::int64_t i = 1; i <= n; ++i) {
    for (std::int64_t j = 0; j <= n - i; ++j) sums[j] = emitter_.add(sums[j], sums[j + 1]);
    range = emitter_.emit(Opcode::Hull, range, sums[0]);
  }
  return range;
}

}  // namespace abound::ir
