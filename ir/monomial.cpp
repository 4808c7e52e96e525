#include "ir/monomial.h"

#include <algorithm>
#include <limits>

namespace abound::ir {

int degree_of(const Monomial& monomial) {
  std::uint32_t degree = 0;
  for (Factor factor : monomial) degree += factor.power;
  return static_cast<int>(degree);
}

Monomial operator*(const Monomial& a, const Monomial& b) {
  Monomial product;
  product.reserve(a.size() + b.size());
  auto next = b.begin();
  for (Factor factor : a) {
    while (next != b.end() && next->variable < factor.variable) product.push_back(*next++);
    if (next != b.end() && next->variable == factor.variable) factor.power += next++->power;
    product.push_back(factor);
  }
  product.insert(product.end(), next, b.end());
  return product;
}

bool precedes(const Monomial& a, const Monomial& b) {
  if (int gap = degree_of(a) - degree_of(b)) return gap < 0;
  return std::ranges::lexicographical_compare(a, b, [](Factor x, Factor y) {
    return x.variable != y.variable ? x.variable < y.variable : x.power > y.power;
  });
}

std::vector<int> dense_powers(const Monomial& monomial, std::size_t variables) {
  std::vector<int> powers(variables);
  for (Factor factor : monomial) powers[factor.variable] = static_cast<int>(factor.power);
  return powers;
}

std::int64_t count_monomials(std::int64_t variables, int degree) {
  std::int64_t count = 1;
  for (int i = 1; i <= degree; ++i) {
    if (__builtin_mul_overflow(count, variables + i, &count)) {
      return std::numeric_limits<std::int64_t>::max();
    }
    count /= i;
  }
  return count;
}

std::vector<Monomial> all_monomials(std::uint32_t variables, int degree) {
  std::vector<Monomial> all(1);
  // Appending only the last variable or a later one reaches each monomial once, and in order.
  for (std::size_t i = 0; i < all.size() && degree_of(all[i]) < degree; ++i) {
    for (std::uint32_t v = all[i].empty() ? 0 : all[i].back().variable; v < variables; ++v) {
      all.push_back(all[i] * Monomial{{v, 1}});
    }
  }
  return all;
}

}  // namespace abound::ir
