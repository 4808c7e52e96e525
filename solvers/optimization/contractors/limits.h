// Bounds a box by how the function behaves as one variable approaches a point or infinity.
//
// There interval arithmetic meets 0 * inf or inf - inf, or the sides of a claim touch at a number
// that no cut can reach, such as pi/2.
#pragma once

#include "solvers/limits/landmarks.h"
#include "solvers/optimization/contractors/contractor.h"

namespace abound::solvers::optimization {

template <class Real>
class Limits final : public Contractor<Real> {
 public:
  explicit Limits(const Problem<Real>& problem);

  void contract(Round<Real>& round) override;

 private:
  using Sides = std::vector<Interval<Real>>;
  // A point or an infinite end of one variable, and the sides from which the region approaches it.
  struct Anchor {
    std::size_t variable;
    std::optional<limits::Number<Real>> point;
    std::vector<int> directions;
  };
  // A box around an anchor, with a bound that is good enough.
  struct Zone {
    Sides sides;
    Real bound;
  };

  bool needs_limit(Round<Real>& round, std::size_t box) const;
  Sides to_infinity(ConstBox<Real> sides) const;
  std::vector<Anchor> anchors_of(ConstBox<Real> sides);
  Real bound(const Anchor& anchor, ConstBox<Real> sides, const Goal<Real>& goal);
  Real bound(const limits::Approach<Real>& approach, const Interval<Real>& reach,
             ConstBox<Real> sides, const Goal<Real>& goal);
  void use_zones(Survivors<Real>& survivors, std::size_t box) const;
  void clear_zone(const Anchor& anchor, Zone zone, Round<Real>& round);
  void seek_witness(const Anchor& anchor, ConstBox<Real> sides, Incumbent<Real>& best);
  limits::Behaviour<Real> behave(const limits::GermAlgebra<Real>& algebra,
                                 const limits::Approach<Real>& approach, ConstBox<Real> sides);

  const Problem<Real>& problem_;
  const ir::Function* flat_ = nullptr;
  std::optional<limits::Recogniser<Real>> recogniser_;
  std::vector<Zone> zones_;
  double credit_;  // In interval operations.
  std::size_t failures_ = 0;
};

}  // namespace abound::solvers::optimization
