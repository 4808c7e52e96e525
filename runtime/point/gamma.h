// The point functions of gamma and log |gamma|. All but two certified polynomials is exact or
// interval arithmetic. At a pole and at -inf, gamma is the whole line and log |gamma| is +inf.
#pragma once

#include "runtime/point/bernoulli.h"
#include "runtime/point/integers.h"
#include "runtime/point/narrow.h"

namespace abound::runtime {

template <class L>
ABOUND_INLINE MaskOf<L> is_gamma_pole(const L& x) {
  return x <= L(0.0) && ceil_of(x) == x;
}

namespace point {

// x = n + f with an integer n and -1/2 < f <= 1/2. Rounding x - 1/2 upward passes no integer, and
// f is exact. Then gamma(x + 1) = x gamma(x) gives
//   gamma(x)   = (2 + f) ... (n - 1 + f) gamma(2 + f)              for n >= 2,
//   |gamma(x)| = gamma(1 + f) / (|f| (1 - f) ... (-n - f))         for n <= 0.
template <int N>
struct GammaArgument {
  using L = Lanes<N>;

  L n;
  L f;

  ABOUND_INLINE explicit GammaArgument(L x) : n(ceil_of(x - L(0.5))), f(x - n) {}

  // 1 / gamma(2 + f) - 1 for n >= 2, and 1 / gamma(1 + f) - 1 otherwise.
  [[gnu::noinline]] Interval<L> excess() const {
    Mask<N> upper = n >= L(2.0);
    L slope = select(upper, gamma_near_two_polynomial(f), gamma_near_one_polynomial(f));
    L error = select(upper, L(gamma_near_two_polynomial.error), L(gamma_near_one_polynomial.error));
    return mul_add_within(f, slope, L(0.0), abs(f) * error);
  }

  // `scale`, a power of 2, times those factors i + f or i - f above that have 1 <= i <= last. Each
  // is exact, being a multiple of x's last place and no greater than |x|.
  //
  // The product is a head of 26 bits plus a tail. The head's products with the two parts of a
  // factor are exact, so only the tail is rounded, and it is below i 2^-24 of the whole.
  [[gnu::noinline]] Interval<L> product(L scale, L last) const {
    auto leading = [](L x) __attribute__((always_inline)) {
      return from_words<N>(to_words(x) >> 27 << 27);
    };
    Mask<N> rising = n > L(0.0);
    L offset = select(rising, f, -f);
    L first = select(rising, L(2.0), L(1.0));
    last = min(select(rising, n - L(1.0), -n), last);
    L head = scale;
    Interval<L> tail = Interval<L>::point(L(0.0));
    for (L i = 1.0; any(i <= last); i = i + L(1.0)) {
      L factor = select(first <= i && i <= last, i + offset, L(1.0));
      L main = head * leading(factor);
      tail = plus(head * (factor - leading(factor)), scale_up(tail, factor));
      head = leading(main);
      tail = plus(main - head, tail);
    }
    return plus(head, tail);
  }
};

// From here on Stirling's series takes the place of the product.
inline constexpr double least_stirling_argument = 32;

// log |gamma(x)| for |x| <= least_stirling_argument, in the lanes that are `wanted`. Next to 1 and
// 2 the product is empty, so the result has the relative accuracy of the excess.
template <int N>
[[gnu::noinline]] Interval<Lanes<N>> log_gamma_of_small(Lanes<N> x, Mask<N> wanted) {
  using L = Lanes<N>;
  GammaArgument<N> split(x);
  Mask<N> falling = split.n <= L(0.0);
  Interval<L> product = split.product(L(1.0), select(wanted, L(least_stirling_argument), L(0.0)));
  product = scale_up(product, select(falling, abs(split.f), L(1.0)));
  return negated_if(falling, log_over(product)) - log1p_over(split.excess());
}

// Stirling's series, as (x - 1/2) (log x - 1) + (log(2 pi) - 1) / 2 + T / x. The sixth term of T /
// x is below 2^-64.
template <int N>
[[gnu::noinline]] Interval<Lanes<N>> log_gamma_of_large(Lanes<N> x) {
  using L = Lanes<N>;
  using I = Interval<L>;
  I inverse = scale_down(I::point(L(1.0)), x);
  I rest = I::between(0x1.acfe390c97d69p-2, 0x1.acfe390c97d6ap-2) +
           scale_down(asymptotic_sum(0, inverse, 6), x);
  return times_positive(plus(L(-1.0), log_at(x)), plus(L(-0.5), I::point(x))) + rest;
}

}  // namespace point

// After 200 factors the result has overflowed or underflowed, and further ones keep it so. A long
// product starts at 2^-512, so that only the last operation does either.
template <int N>
[[gnu::noinline]] Interval<Lanes<N>> gamma_at(Lanes<N> x) {
  using L = Lanes<N>;
  using namespace point;
  GammaArgument<N> split(min(x, L(256.0)));
  Mask<N> pole = is_gamma_pole(x);
  L scale = select(abs(x) > L(64.0), L(0x1p-512), L(1.0));
  Interval<L> product = split.product(scale, select(pole, L(0.0), L(200.0)));
  Interval<L> inverse = plus(L(1.0), split.excess());
  Interval<L> rising = scale_down(product / inverse, scale);
  Interval<L> falling =
      Interval<L>::point(scale) / scale_up(times_positive(product, inverse), abs(split.f));
  falling = negated_if(x < L(0.0) && is_odd(floor_of(x)), falling);
  return select(pole, Interval<L>::whole(), select(split.n > L(0.0), rising, falling));
}

// Far to the left, |gamma(x) gamma(1 - x)| has period 1, and gamma(1 - x) = |x| gamma(|x|).
template <int N>
[[gnu::noinline]] Interval<Lanes<N>> lgamma_at(Lanes<N> x) {
  using L = Lanes<N>;
  using namespace point;
  Mask<N> large = abs(x) > L(least_stirling_argument);
  Interval<L> result = Interval<L>::whole();
  if (any(!large)) result = log_gamma_of_small(x, !large);
  if (any(large)) result = select(large, log_gamma_of_large(abs(x)), result);
  if (Mask<N> left = large && x < L(0.0); any(left)) {
    L f = x - floor_of(x);
    Interval<L> periodic = log_gamma_of_small(f, left) + log_gamma_of_small(L(1.0) - f, left);
    result = select(left, (periodic - log_over(Interval<L>::point(-x))) - result, result);
  }
  return select(is_gamma_pole(x) || x == L(infinity), beyond_all<L>(), result);
}

}  // namespace abound::runtime
