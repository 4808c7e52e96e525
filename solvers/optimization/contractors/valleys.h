// Closes boxes in which the function touches 0 along a line or a hyperbola, or a sheet of them.
//
// If it and its slope in x are exactly 0 wherever x = g(y), then Taylor's theorem makes it
// (x - g(y))^2 times its coefficient of that order, somewhere between the two.
#pragma once

#include <set>

#include "solvers/optimization/contractors/contractor.h"

namespace abound::solvers::optimization {

template <class Real>
class Valleys final : public Contractor<Real> {
 public:
  explicit Valleys(const Problem<Real>& problem) : problem_(problem) {}

  void contract(Round<Real>& round) override;

 private:
  // Which of x, x/y, x + y, x - y and x*y is constant.
  enum class Shape : std::uint8_t { Level, Ray, Falling, Rising, Hyperbola };
  struct Valley {
    auto operator<=>(const Valley&) const = default;

    std::size_t x, y;
    Shape shape;
    ir::Rational constant;
  };

  void guess(ConstBox<Real> sides);
  bool is_floor(const Valley& valley) const;
  bool rises_from(const Valley& valley, ConstBox<Real> sides) const;

  const Problem<Real>& problem_;
  std::set<Valley> tried_;
  std::vector<Valley> found_;
};

}  // namespace abound::solvers::optimization
