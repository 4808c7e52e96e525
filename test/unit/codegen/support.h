// Random boxes, and comparisons of what the engines make of them.
#pragma once

#include <gtest/gtest.h>

#include <cstring>
#include <random>

#include "codegen/evaluator.h"

namespace abound::codegen {

// Widths from none to a few units, and now and then an infinite end.
inline Boxes<double> random_boxes(std::size_t variables, std::size_t count, std::mt19937& random) {
  std::uniform_real_distribution<double> uniform(-2, 2);
  const auto reach = [&] {
    const unsigned kind = random() % 32;
    if (kind == 0) return runtime::infinity;
    return kind == 1 ? 0 : std::ldexp(std::abs(uniform(random)), -static_cast<int>(kind % 12));
  };
  Boxes<double> boxes;
  boxes.resize(variables, count);
  for (std::size_t i = 0; i < variables * count; ++i) {
    boxes.center[i] = uniform(random);
    boxes.lo[i] = boxes.center[i] - reach();
    boxes.hi[i] = boxes.center[i] + reach();
  }
  return boxes;
}

template <class Real>
Slots<Real> evaluate(const Evaluator<Real>& enclosure, const Boxes<Real>& boxes,
                     const std::vector<Real>& given = {}) {
  Slots<Real> slots;
  enclosure.evaluate(boxes, slots, {given, given});
  return slots;
}

inline bool same_bits(const Slots<double>& a, const Slots<double>& b) {
  const auto same = [](const std::vector<double>& x, const std::vector<double>& y) {
    return x.size() == y.size() &&
           (x.empty() || std::memcmp(x.data(), y.data(), x.size() * sizeof(double)) == 0);
  };
  return same(a.lo, b.lo) && same(a.hi, b.hi);
}

// The first `count` columns of a table with `columns` of them.
inline std::vector<double> first_columns(const std::vector<double>& table, std::size_t columns,
                                         std::size_t count) {
  std::vector<double> result;
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (i % columns < count) result.push_back(table[i]);
  }
  return result;
}

}  // namespace abound::codegen
