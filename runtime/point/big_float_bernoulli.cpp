// Bernoulli's numbers at any precision.
#include <utility>
#include <vector>

#include "runtime/point/bernoulli.h"

namespace abound::runtime {

// h = (x/2) cot(x/2) = 1 - sum of b_k x^2k solves x h' = h - h^2 - x^2/4. So (2k + 1) b_k is the
// sum of b_i b_(k-i), which does not cancel. Each thread keeps those of the precision that it last
// used.
Interval<BigFloat> precise_bernoulli_size(int k) {
  using I = Interval<BigFloat>;
  thread_local std::vector<I> sizes;
  thread_local int bits = 0;
  if (std::exchange(bits, WorkingPrecision::bits()) != WorkingPrecision::bits()) sizes.clear();
  if (sizes.empty()) sizes.push_back(scale_down(I::point(1.0), BigFloat(12.0)));
  for (int n = static_cast<int>(sizes.size()) + 1; n <= k; ++n) {
    I sum = I::point(0.0);
    for (int i = 1; 2 * i < n; ++i) sum = sum + times_nonnegative(sizes[i - 1], sizes[n - i - 1]);
    sum = sum + sum;
    if (n % 2 == 0) sum = sum + square(sizes[n / 2 - 1]);
    sizes.push_back(scale_down(sum, BigFloat(2.0 * n + 1)));
  }
  return sizes[k - 1];
}

}  // namespace abound::runtime
