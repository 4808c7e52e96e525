// Closes boxes in which the function touches its minimum at a simple point.
//
// No subdivision can prove exp(x) - 1 - x >= 0 around 0. Its expansion about 0 does: the low
// coefficients are exactly 0, and the first other one has a sign.
#pragma once

#include "ir/limits.h"
#include "solvers/optimization/contractors/backoff.h"
#include "solvers/optimization/contractors/contractor.h"
#include "solvers/optimization/contractors/sign_test.h"
#include "solvers/optimization/local/sampler.h"

namespace abound::solvers::optimization {

template <class Real>
class Contact final : public Contractor<Real> {
 public:
  Contact(const Problem<Real>& problem, const Settings& settings)
      : problem_(problem), settings_(settings), sampler_(problem) {}

  // Tries the simplest fraction in each survivor, and raises its bound to the value there if that
  // is proven least. For a goal that seeks contact.
  void contract(Round<Real>& round) override;

 private:
  using Fractions = std::vector<ir::Rational>;
  using ExactCoefficients = std::optional<std::vector<std::optional<ir::Rational>>>;

  Real bound(const Fractions& point, ConstBox<Real> sides, Incumbent<Real>& best);
  Lowest test_enclosure(const codegen::Evaluator<Real>& evaluator);
  std::optional<Lowest> test_exact_series(const Fractions& point, int degree,
                                          Incumbent<Real>& best);
  const ExactCoefficients& exact_series(const Fractions& point, const ir::Layout& layout);
  Lowest test_coefficients();
  bool find_excluded_faces(const Fractions& point, ConstBox<Real> sides);

  const Problem<Real>& problem_;
  const Settings& settings_;
  Sampler<Real> sampler_;
  Batch<Real> batch_;
  std::map<std::pair<int, Fractions>, ExactCoefficients> series_;
  // Of the box at hand: the point, the box with the point, and an expansion over it.
  std::vector<Interval<Real>> point_, sides_, offsets_, coefficients_;
  // If the value at the point has to be beaten strictly, the variables that no feasible point of
  // the box shares with it.
  std::vector<std::uint32_t> excluded_;
  std::size_t cost_ = 0;
  int highest_degree_ = ir::limits::degree;
  Fractions last_flat_point_;
  std::size_t failures_ = 0;
  Backoff backoff_;
};

}  // namespace abound::solvers::optimization
