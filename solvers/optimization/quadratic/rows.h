// Dense matrices, and the inner loops over their rows. With strict rounding the compiler vectorises
// none itself.
#pragma once

#include <cstring>
#include <vector>

#include "solvers/numbers.h"

namespace abound::solvers::optimization {

template <class Element>
class Matrix {
 public:
  // The elements are left as they were, or unspecified.
  void resize(std::size_t rows, std::size_t columns) {
    columns_ = columns;
    if (elements_.size() < rows * columns) elements_.resize(rows * columns);
  }
  Element* operator[](std::size_t row) { return elements_.data() + row * columns_; }
  const Element* operator[](std::size_t row) const { return elements_.data() + row * columns_; }

 private:
  std::size_t columns_ = 0;
  std::vector<Element> elements_;
};

namespace rows {

using Pair = runtime::cpu::Vector<double, 2>;

inline Pair load(const void* from) {
  Pair pair;
  std::memcpy(&pair, from, sizeof pair);
  return pair;
}
inline void store(void* to, Pair pair) { std::memcpy(to, &pair, sizeof pair); }

}  // namespace rows

// target += factor * source.
template <class Real>
void add_multiple(Real* target, Real factor, const Real* source, std::size_t length) {
  if (factor == Real(0.0)) return;
  std::size_t i = 0;
  if constexpr (std::is_same_v<Real, double>) {
#pragma clang loop unroll_count(2)
    for (; i + 2 <= length; i += 2) {
      rows::store(target + i, rows::load(target + i) + factor * rows::load(source + i));
    }
  }
  for (; i < length; ++i) target[i] = target[i] + factor * source[i];
}

// The same for intervals and a finite factor.
template <class Real>
void add_multiple(Interval<Real>* target, Real factor, const Interval<Real>* source,
                  std::size_t length) {
  if (factor == Real(0.0)) return;
  const bool is_negative = factor < Real(0.0);
  const Real size = abs(factor);
  for (std::size_t i = 0; i < length; ++i) {
    if constexpr (std::is_same_v<Real, double>) {
      const rows::Pair ends = rows::load(source + i);
      rows::store(target + i, rows::load(target + i) + size * (is_negative ? ends.yx : ends));
    } else {
      target[i] = target[i] + scale_up(is_negative ? -source[i] : source[i], size);
    }
  }
}

template <class Real>
Real dot(const Real* a, const Real* b, std::size_t length) {
  Real sum = 0.0;
  std::size_t i = 0;
  if constexpr (std::is_same_v<Real, double>) {
    rows::Pair sums = 0.0;
    for (; i + 2 <= length; i += 2) sums += rows::load(a + i) * rows::load(b + i);
    sum = sums.x + sums.y;
  }
  for (; i < length; ++i) sum = sum + a[i] * b[i];
  return sum;
}

}  // namespace abound::solvers::optimization
