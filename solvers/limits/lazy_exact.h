// An exact number that is worked out only if someone asks, mostly because its interval holds 0.
#pragma once

#include <cmath>
#include <functional>
#include <limits>
#include <memory>

#include "ir/exact/number.h"

namespace abound::solvers::limits {

// For one thread.
class LazyExact {
 public:
  LazyExact() = default;  // Unknown.
  explicit LazyExact(double number) : number_(number) {}
  explicit LazyExact(const ir::ExactNumber& number);
  // `make` reads a and b, and nothing else that is lazy.
  LazyExact(const LazyExact& a, const LazyExact& b, std::function<ir::ExactNumber()> make);

  bool may_be_known() const { return cell_ || !std::isnan(number_); }
  ir::ExactNumber get() const;

 private:
  struct Cell;
  int depth() const;

  double number_ = std::numeric_limits<double>::quiet_NaN();
  std::shared_ptr<Cell> cell_;
};

}  // namespace abound::solvers::limits
