// Products of powers of the offsets z_i = x_i - center_i.
#pragma once

#include <cstdint>
#include <vector>

namespace abound::ir {

struct Factor {
  std::uint32_t variable = 0;
  std::uint32_t power = 0;

  bool operator==(const Factor&) const = default;
};

// Factors with positive powers, by increasing variable. Empty for the constant term.
using Monomial = std::vector<Factor>;

int degree_of(const Monomial& monomial);
Monomial operator*(const Monomial& a, const Monomial& b);
// The order of terms everywhere: by degree, then higher powers of earlier variables first.
bool precedes(const Monomial& a, const Monomial& b);
// One power for each variable.
std::vector<int> dense_powers(const Monomial& monomial, std::size_t variables);

// C(variables + degree, degree), saturating.
std::int64_t count_monomials(std::int64_t variables, int degree);
// All monomials up to `degree`, in order.
std::vector<Monomial> all_monomials(std::uint32_t variables, int degree);

}  // namespace abound::ir
