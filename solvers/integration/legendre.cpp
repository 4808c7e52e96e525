#include "solvers/integration/legendre.h"

#include <cmath>
#include <numbers>
#include <stdexcept>

#include "solvers/numbers.h"

namespace abound::solvers::integration {
namespace {

using runtime::BigFloat;
using Wide = runtime::Interval<BigFloat>;

// n! P_n(x) and (n - 1)! P_(n-1)(x). With these factors the recurrence has no division.
struct Legendre {
  Wide value, previous;
};

Legendre legendre(int n, const Wide& positive_x) {
  Legendre at{positive_x, Wide::point(1.0)};
  for (int j = 1; j < n; ++j) {
    Wide next = scale_up(times_positive(at.value, positive_x), BigFloat(2.0 * j + 1)) -
                scale_up(at.previous, BigFloat(1.0 * j * j));
    at = {std::move(next), std::move(at.value)};
  }
  return at;
}

// Newton's step towards a root of P_n, from (x^2 - 1) P_n' = n (x P_n - P_(n-1)).
template <class Number>
Number newton_step(int n, const Number& x) {
  Number value = x;
  Number previous = 1.0;
  for (int j = 1; j < n; ++j) {
    Number next = Number(2.0 * j + 1) * x * value - Number(1.0 * j * j) * previous;
    previous = std::move(value);
    value = std::move(next);
  }
  return x - value * (x * x - Number(1.0)) / (Number(n) * (x * value - Number(n) * previous));
}

// The positive root of P_n with `index` roots above it, to within 2^-bits. The change of sign
// proves that the interval holds a root, and the caller that it is this one.
Wide positive_root(int n, int index, int bits) {
  double rough = std::cos(std::numbers::pi * (index + 0.75) / (n + 0.5));
  for (int step = 0; step < 6; ++step) rough = newton_step(n, rough);
  BigFloat x = rough;
  for (int good = 48; good < bits + 8; good = 2 * good - 12) x = newton_step(n, x);

  BigFloat radius = power_of_half<BigFloat>(bits);
  Wide root = Wide::point(x) + Wide{radius, radius};
  Wide signs = legendre(n, Wide::point(root.lo())).value * legendre(n, Wide::point(root.hi)).value;
  if (!(signs.hi < 0.0)) throw std::logic_error("a Gauss node is not where it should be");
  return root;
}

}  // namespace

GaussRule<BigFloat> legendre_rule(int n, int bits) {
  // The recurrence widens an interval by less than a factor of 4 at each step.
  const int root_bits = bits + 2 * n + 16;
  runtime::WorkingPrecision precision(root_bits + 2 * n + 16);
  const Wide one = Wide::point(1.0);
  Wide factorial = one;  // (n - 1)!
  for (int j = 2; j < n; ++j) factorial = scale_up(factorial, BigFloat(j));

  GaussRule<BigFloat> rule{std::vector<Wide>(n), std::vector<Wide>(n)};
  Wide rest = one;  // What the weights so far leave of 1.
  BigFloat ceiling = 1.0;
  for (int i = 0; i < n / 2; ++i) {
    Wide root = positive_root(n, i, root_bits);
    // n / 2 disjoint positive intervals with a root in each account for all positive roots.
    if (!(root.hi < ceiling && root.lo() > 0.0)) throw std::logic_error("Gauss nodes overlap");
    ceiling = root.lo();
    Wide scaled_previous = scale_up(legendre(n, root).previous, BigFloat(n)) / factorial;
    Wide weight = (one - square(root)) / square(scaled_previous);
    rule.nodes[i] = scale_up(one - root, BigFloat(0.5));
    rule.nodes[n - 1 - i] = scale_up(one + root, BigFloat(0.5));
    rule.weights[i] = rule.weights[n - 1 - i] = weight;
    rest = rest - weight - weight;
  }
  if (n % 2 == 1) {
    rule.nodes[n / 2] = Wide::point(0.5);
    rule.weights[n / 2] = rest;
  }
  return rule;
}

}  // namespace abound::solvers::integration
