// Samples the boxes on which the model says little, and settles those that are lost in rounding.
#pragma once

#include "solvers/optimization/contractors/contractor.h"
#include "solvers/optimization/local/sampler.h"

namespace abound::solvers::optimization {

template <class Real>
class RoughBoxes final : public Contractor<Real> {
 public:
  explicit RoughBoxes(const Problem<Real>& problem) : space_(problem.space), sampler_(problem) {}

  // The first few rough boxes get their center and their simplest point evaluated. A box whose
  // range may be mere rounding error gets its center evaluated, to tell.
  void contract(Round<Real>& round) override {
    Survivors<Real>& survivors = round.survivors;
    const Real cutoff = round.aim().cutoff;
    suspects_.clear();
    for (std::size_t box = 0; box < survivors.size(); ++box) {
      if (survivors[box].rank.bound < cutoff &&
          is_noise(round, box, round.batch.coefficient(box, 0))) {
        suspects_.push_back(box);
        sample([&](std::size_t i) { return round.batch.center(box, i); });
      }
    }
    const std::size_t most = suspects_.size() + rough_samples;
    for (std::size_t box = 0; box < survivors.size() && sampler_.size() < most; ++box) {
      if (survivors[box].rank.bound >= cutoff) continue;
      if (!survivors[box].is_rough && !space_.has_pinned()) continue;
      ConstBox<Real> sides = survivors.sides(box);
      sample([&](std::size_t i) { return space_.place(i, sides[i], midpoint(sides[i])); });
      sample([&](std::size_t i) { return space_.place(i, sides[i], simplest(sides[i])); });
    }
    if (sampler_.size() == 0) return;
    const Batch<Real>& samples = sampler_.run(round.best);
    for (std::size_t k = 0; k < suspects_.size(); ++k) {
      if (is_noise(round, suspects_[k], samples.range(k))) round.settle(suspects_[k]);
    }
  }

 private:
  static constexpr std::size_t rough_samples = 4;  // One vector's worth.

  template <class Coordinate>
  void sample(const Coordinate& coordinate) {
    std::span<Real> point = sampler_.add();
    for (std::size_t i = 0; i < point.size(); ++i) point[i] = coordinate(i);
  }

  // Whether the range over a box is hardly wider than the value at one of its points.
  static bool is_noise(Round<Real>& round, std::size_t box, const Interval<Real>& value) {
    return width(round.batch.range(box)) <= width(value) * 4.0 && is_bounded(value) &&
           !round.survivors[box].is_constrained && round.batch.is_defined(box);
  }

  const SearchSpace<Real>& space_;
  Sampler<Real> sampler_;
  std::vector<std::size_t> suspects_;
};

}  // namespace abound::solvers::optimization
