// The share of a box that lies on one side of a plane.
#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "solvers/numbers.h"

namespace abound::solvers::integration {

// The sum of a_i u_i, with each u_i uniform on [0, 1] and each a_i positive and finite.
template <class Real>
class UniformSum {
 public:
  using I = Interval<Real>;
  // The formula has 2^n terms.
  static constexpr std::size_t most_terms = 5;

  void clear() { lengths_.clear(); }
  void add(const I& length) { lengths_.push_back(length); }
  std::size_t size() const { return lengths_.size(); }

  // Holds the probability of a sum below t, which is the same as that of one up to t. There must
  // be a term. By inclusion and exclusion it is the sum, over all sets S of terms, of
  //
  //   (-1)^|S| max(t - (the a_i in S), 0)^n / (n! a_1 ... a_n).
  I share_below(const Real& t) const {
    const I none = zero<Real>(), all = I::point(1.0);
    I total = none;
    for (const I& length : lengths_) total = total + length;
    if (t <= Real(0.0)) return none;
    if (t >= total.hi) return all;
    I sum = none;
    for (unsigned set = 0; set < 1U << size(); ++set) {
      I excess = I::point(t);
      for (std::size_t i = 0; i < size(); ++i) {
        if ((set >> i & 1U) != 0) excess = excess - lengths_[i];
      }
      if (excess.hi <= Real(0.0)) continue;
      I term = all;
      for (std::size_t i = 0; i < size(); ++i) {
        term = term * (max(excess, none) / scale_up(lengths_[i], Real(i + 1.0)));
      }
      sum = std::popcount(set) % 2 == 0 ? sum + term : sum - term;
    }
    return intersect(sum, hull(none, all));
  }

 private:
  std::vector<I> lengths_;
};

}  // namespace abound::solvers::integration
