#include "solvers/limits/lazy_exact.h"

namespace abound::solvers::limits {

struct LazyExact::Cell {
  std::function<ir::ExactNumber()> make;  // Empty once the number is there.
  ir::ExactNumber number;
  int depth = 0;
};

LazyExact::LazyExact(const ir::ExactNumber& number) {
  if (number.is_known()) cell_ = std::make_shared<Cell>(Cell{.number = number});
}

LazyExact::LazyExact(const LazyExact& a, const LazyExact& b,
                     std::function<ir::ExactNumber()> make) {
  // Both working it out and freeing it recurse.
  constexpr int deepest = 300;
  const int own_depth = 1 + std::max(a.depth(), b.depth());
  if (!a.may_be_known() || !b.may_be_known() || own_depth > deepest) return;
  cell_ = std::make_shared<Cell>(Cell{.make = std::move(make), .depth = own_depth});
}

int LazyExact::depth() const { return cell_ ? cell_->depth : 0; }

ir::ExactNumber LazyExact::get() const {
  if (!cell_)
    return may_be_known() ? ir::Rational::from_double(number_) : ir::ExactNumber::unknown();
  if (cell_->make) {
    cell_->number = cell_->make();
    cell_->make = nullptr;
  }
  return cell_->number;
}

}  // namespace abound::solvers::limits
