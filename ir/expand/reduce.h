// Degree reduction: folds the high terms of a polynomial into lower ones, using the region.
#pragma once

#include <span>

#include "ir/expand/polynomial.h"

namespace abound::ir {

enum class Reduction : std::uint8_t {
  Drop,       // Ordinary Taylor arithmetic, which encloses derivatives and not values.
  Horner,     // Linear in the number of terms.
  Bernstein,  // Quadratic in the degree, and close to the true range in each variable.
};

class Reducer {
 public:
  Reducer(Emitter& emitter, MonomialTable& monomials) : emitter_(emitter), monomials_(monomials) {}

  // A polynomial of at most `degree` that encloses what `p` does.
  Polynomial reduce(const Polynomial& p, int degree, Reduction reduction);
  // The region of z for one variable. It contains 0.
  Value offset(std::uint32_t variable);
  // For a variable that is not the program's own.
  void set_offset(std::uint32_t variable, Value offset);

 private:
  void reduce_mixed(std::vector<std::vector<MonomialId>>& by_excess);
  Value horner_range(std::span<const Value> coefficients, Value z);
  Value bernstein_range(std::span<const Value> coefficients, Value end);

  Emitter& emitter_;
  MonomialTable& monomials_;
  TermSum sum_;
  std::vector<Value> offsets_;
};

}  // namespace abound::ir
