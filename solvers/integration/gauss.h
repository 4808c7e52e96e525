// Gauss-Legendre rules with proven nodes and weights.
//
// For f with 2n derivatives on [a, a + w], the mean of f is
//   the sum of weights[i] * f(a + w * nodes[i]),  plus  error_factor(n) * w^2n * f^(2n)(t) / (2n)!
// for some t in [a, a + w].
#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "ir/limits.h"
#include "runtime/big_float.h"

namespace abound::solvers::integration {

inline constexpr int max_gauss_order = ir::limits::degree / 2;

template <class Real>
struct GaussRule {
  std::vector<runtime::Interval<Real>> nodes, weights;  // All positive.
};

// The rules at the working precision, each made when first asked for. Those for doubles are
// tabulated by the build. Safe to use from several threads. Needs RoundUpward.
template <class Real>
class GaussRules {
 public:
  GaussRules();
  static std::shared_ptr<const GaussRules> shared();

  const GaussRule<Real>& rule(int order) const {
    if (!ready_[order].load(std::memory_order_acquire)) compute(order);
    return rules_[order];
  }
  const runtime::Interval<Real>& error_factor(int order) const { return error_factors_[order]; }

 private:
  void compute(int order) const;

  std::array<runtime::Interval<Real>, max_gauss_order + 1> error_factors_;
  mutable std::array<GaussRule<Real>, max_gauss_order + 1> rules_;
  mutable std::array<std::atomic<bool>, max_gauss_order + 1> ready_{};
  mutable std::mutex mutex_;
};

}  // namespace abound::solvers::integration
