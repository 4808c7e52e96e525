// An enclosure written as a polynomial with interval coefficients.
#pragma once

#include <set>

#include "api/queries/bound.h"

namespace abound::api {

class Formula {
 public:
  Formula(const Result& result, const Enclosure& enclosure,
          const std::vector<ir::Parameter>& variables);

  // One output's nonzero terms, each after the first with its sign: "0.5", "+ [1, 2] (x − 1)²".
  // Past `max_terms`, the last piece says how many are left out.
  std::vector<std::string> terms(std::size_t output, std::size_t max_terms);

  // "x₀ = 0.1000000000000000055…" in full, for each center that the terms so far refer to by name.
  std::vector<std::string> named_centers() const;

 private:
  std::string term_text(std::size_t output, std::size_t term, double gap, bool is_first);
  std::string offset_text(std::size_t variable);
  std::string center_name(std::size_t variable) const;
  int coefficient_digits(std::size_t output, std::size_t term, double gap) const;
  double reach(const ir::Monomial& monomial) const;
  double widest_gap(std::size_t output) const;

  const Result& result_;
  const Enclosure& enclosure_;
  const ir::Layout& layout_;
  const std::vector<ir::Parameter>& variables_;
  std::set<std::size_t> named_;
};

}  // namespace abound::api
