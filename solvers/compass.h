// The direction of a descent's next step, from the gradients so far. No bound rests on it, so its
// rounding does not matter. Its length does not either, since the bound chooses the step.
#pragma once

#include <algorithm>
#include <vector>

#include "solvers/descend.h"
#include "solvers/numbers.h"

namespace abound::solvers {

template <class Real>
class Compass {
 public:
  explicit Compass(Direction kind) : kind_(kind) {}

  // Takes the gradient at a new iterate.
  void observe(std::vector<Real> gradient) {
    gradient_ = std::move(gradient);
    is_plain_ = kind_ == Direction::Gradient;
    if (is_plain_) return;
    mean_.resize(gradient_.size(), Real(0.0));
    if (kind_ == Direction::Adam) size_.resize(gradient_.size(), Real(0.0));
    for (std::size_t i = 0; i < mean_.size(); ++i) {
      mean_[i] = mean_[i] * Real(mean_decay) + gradient_[i] * Real(1 - mean_decay);
    }
    for (std::size_t i = 0; i < size_.size(); ++i) {
      size_[i] = root_mean_square(size_[i], abs(gradient_[i]));
    }
    if (rises_along(uphill())) return;
    // The momentum has overshot.
    mean_ = gradient_;
    if (!rises_along(uphill())) fall_back();
  }

  // Forgets the past, and points along the gradient until the next iterate. False if it did so.
  bool fall_back() {
    mean_.clear();
    size_.clear();
    return !std::exchange(is_plain_, true);
  }

  bool is_smoothed() const { return !is_plain_; }

  // The opposite of the direction.
  std::vector<Real> uphill() const {
    if (is_plain_) return gradient_;
    std::vector<Real> result = mean_;
    // Adam's epsilon is relative here, so that the loss's scale does not matter.
    const Real least = largest(size_) * Real(0x1p-24) + Real(runtime::smallest_double);
    for (std::size_t i = 0; i < size_.size(); ++i) result[i] = result[i] / (size_[i] + least);
    return result;
  }

  static Real largest(const std::vector<Real>& values) {
    Real result = 0.0;
    for (const Real& x : values) result = max(result, abs(x));
    return result;
  }

 private:
  // Those of Kingma and Ba. Their bias corrections only change the length, and so are left out.
  static constexpr double mean_decay = 0.9, square_decay = 0.999;

  // Both are scaled first, since their squares may overflow or underflow.
  static Real root_mean_square(const Real& past, const Real& present) {
    const Real unit = max(past, present);
    if (unit == Real(0.0)) return unit;
    const Real a = past / unit, b = present / unit;
    return unit * min(sqrt_up(a * a * Real(square_decay) + b * b * Real(1 - square_decay)), 1.0);
  }

  bool rises_along(const std::vector<Real>& direction) const {
    const Real length = largest(direction), steepest = largest(gradient_);
    if (length == Real(0.0) || steepest == Real(0.0)) return false;
    if (!std::ranges::all_of(direction, is_finite<Real>)) return false;
    Real slope = 0.0;
    for (std::size_t i = 0; i < direction.size(); ++i) {
      slope = slope + (direction[i] / length) * (gradient_[i] / steepest);
    }
    return slope > Real(0.0);
  }

  Direction kind_;
  bool is_plain_ = true;
  std::vector<Real> gradient_;
  std::vector<Real> mean_, size_;  // Running averages: the mean, and Adam's root mean square.
};

}  // namespace abound::solvers
