#include "solvers/integration/gauss.h"

#include "solvers/integration/gauss_table.h"
#include "solvers/integration/legendre.h"
#include "solvers/numbers.h"

namespace abound::solvers::integration {

// The factor is (n!)^4 / ((2n + 1) (2n)!^2): the mean square of the monic Legendre polynomial.
template <class Real>
GaussRules<Real>::GaussRules() {
  auto product = runtime::Interval<Real>::point(1.0);
  error_factors_[0] = product;
  for (int n = 1; n <= max_gauss_order; ++n) {
    double divisor = 2.0 * (2 * n - 1);
    product = scale_down(scale_up(product, Real(1.0 * n * n)), Real(divisor * divisor));
    error_factors_[n] = scale_down(product, Real(2.0 * n + 1));
  }
}

template <class Real>
void GaussRules<Real>::compute(int order) const {
  std::lock_guard lock(mutex_);
  if (ready_[order].load(std::memory_order_relaxed)) return;
  if constexpr (std::is_same_v<Real, double>) {
    const Interval<double>* nodes = gauss_table + order * (order - 1);
    rules_[order] = {{nodes, nodes + order}, {nodes + order, nodes + 2 * order}};
  } else {
    rules_[order] = legendre_rule(order, bits_of<Real>());
  }
  ready_[order].store(true, std::memory_order_release);
}

template <class Real>
std::shared_ptr<const GaussRules<Real>> GaussRules<Real>::shared() {
  // Queries in a row mostly ask for the same precision.
  static std::mutex mutex;
  static std::pair<int, std::shared_ptr<const GaussRules>> latest;
  const std::lock_guard lock(mutex);
  if (latest.first != bits_of<Real>()) latest = {bits_of<Real>(), std::make_shared<GaussRules>()};
  return latest.second;
}

template class GaussRules<double>;
template class GaussRules<BigFloat>;

}  // namespace abound::solvers::integration
