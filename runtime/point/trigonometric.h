// The point functions of sin, cos and atan, and pi.
#pragma once

#include "runtime/point/coefficients.h"

namespace abound::runtime {

template <class L>
struct SinCos {
  Interval<L> sin;
  Interval<L> cos;
};

template <class L>
Interval<L> pi() {
  return Interval<L>::between(L(0x1.921fb54442d18p1), L(0x1.921fb54442d19p1));
}

namespace point {

// The angle n pi/2 + head + low, give or take 2^-103 |head| + slack / 4, where |head| <= 0.78545,
// |low| <= 1.27 u, and |low| <= u |head| + 2^48 slack. The low two bits of `quadrant` are n's.
template <int N>
struct Angle {
  Words<N> quadrant;
  Lanes<N> head;
  Lanes<N> low;
  Lanes<N> slack;
};

inline constexpr double largest_small_angle = 0x1p17;
inline constexpr double angle_slack = 0x1p-116;

// Cody and Waite's reduction, with pi/2 in parts of 33, 33 and 53 bits and a rest below 2^-122.
// `first` and `second` are exact multiples of 2^-65 (if n is not 0), so the rounding error of their
// sum is a double, which Fast2Sum finds: if |first| < |second| < 2^-17, the sum is exact.
// The third part is below 2^-68.7, and two roundings of its multiple cost |n| 2^-119.7.
template <int N>
ABOUND_INLINE Angle<N> reduce_small_angle(Lanes<N> x) {
  using L = Lanes<N>;
  L shifted = mul_add(x, L(0x1.45f306dc9c883p-1), L(-0.5)) + L(integer_shift);
  L n = shifted - L(integer_shift);
  L first = mul_add(n, L(-0x1.921fb544p0), x);
  L second = n * L(-0x1.0b4611a6p-34);
  L head = first + second;
  L low = mul_add(n, L(-0x1.3198a2e037073p-69), (first - head) + second);
  return {to_words(shifted), head, low, abs(n) * L(angle_slack)};
}

// Payne and Hanek's reduction of one lane, a finite x above largest_small_angle in magnitude.
//
// |x| = m 2^e with an integer m. Modulo 4, m 2^e 2/pi depends only on the bits of 2/pi from weight
// 2^(1-e) down, and 192 of them give it to 2^-137. Its distance from the nearest integer is cut to
// 128 bits and multiplied by pi/2 in fixed point, which is good to 2^-124.
template <int N>
ABOUND_INLINE void reduce_large_angle(double x, int lane, Angle<N>& angle) {
  using Word = std::uint64_t;
  using Wide = unsigned __int128;
  Word bits = __builtin_bit_cast(Word, x);
  Word m = (bits << 12 >> 12) | Word{1} << 52;
  Word start = (bits << 1 >> 53) - 1075 + 62;  // The table begins with 64 zeros.
  Word window[3];
  for (int i = 0; i < 3; ++i) {
    const Word* pair = two_over_pi_words + start / 64 + i;
    window[i] = static_cast<Word>((Wide{pair[0]} << 64 | pair[1]) << start % 64 >> 64);
  }
  Wide bottom = Wide{m} * window[2];
  Wide turns = (Wide{m * window[0]} << 64) + Wide{m} * window[1] + (bottom >> 64);
  Wide fraction = turns << 2 | static_cast<Word>(bottom) >> 62;
  bool past_half = (fraction >> 127) != 0;
  Word quadrant = static_cast<Word>(turns >> 126) + past_half;
  if (past_half) fraction = -fraction;

  constexpr Word quarter_pi[2] = {0xc90fdaa22168c234, 0xc4c6628b80dc1cd1};
  Wide upper = fraction >> 64;
  Wide radians = upper * quarter_pi[0] + (upper * quarter_pi[1] >> 64) +
                 (Wide{static_cast<Word>(fraction)} * quarter_pi[0] >> 64);  // Times 2^127.
  double parts[3];
  double unit = past_half == (x < 0) ? 0x1p-127 : -0x1p-127;
  for (double& part : parts) {
    part = static_cast<double>(static_cast<std::int64_t>(radians % (Word{1} << 43))) * unit;
    radians >>= 43;
    unit *= 0x1p43;
  }
  double head = parts[2] + parts[1];
  angle.quadrant[lane] = x < 0 ? -quadrant : quadrant;
  angle.head.v[lane] = head;
  angle.low.v[lane] = ((parts[2] - head) + parts[1]) + parts[0];
  angle.slack.v[lane] = angle_slack;
}

// With r = head, l = low and z = r^2:
//
// sin(r + l) = r + r z S(z) + l (1 - z/2). Errors, in units of |r z|:
//   0.34 u   from rounding z and r z, as |S| <= 1/6;
//   0.01 u   from z's error in S;
//   0.05 u   for the term l z^2 / 24 that is left out;
//   and S's own. The reduction's error, the roundings of l's term and the terms in l^2 stay below
//   2^-100 |r| + slack. If r z underflows, it costs 2^-1074 / 6 where the rest is negligible.
//
// cos(r + l) = 1 - r^2/2 + (z^2 C(z) - l r). Errors, in units of z:
//   0.13 u   from five roundings of z^2 C(z), as z C <= 0.0258;
//   0.17 u   for the term l r^3 / 6 that is left out;
//   and C's own, times z <= 0.617. The rest is below 0.01 u z + slack. If z^2 underflows, the
//   bracket's computed and true values both lie between 0 and the bound's multiple of z. Halving a
//   subnormal r costs less than 2^-100 |r|.
template <int N>
ABOUND_INLINE SinCos<Lanes<N>> sincos_of(const Angle<N>& angle) {
  using L = Lanes<N>;
  constexpr double sin_error = 0.4 * u + sin_polynomial.error;
  constexpr double cos_error = 0.31 * u + 0.617 * cos_polynomial.error;
  L r = angle.head;
  L z = r * r;
  L cube = r * z;
  L small_errors = mul_add(abs(r), L(0x1p-100), angle.slack);
  Interval<L> sine_tail =
      mul_add_within(cube, sin_polynomial(z), angle.low * mul_add(z, L(-0.5), L(1.0)),
                     mul_add(abs(cube), L(sin_error), small_errors));
  Interval<L> sine = plus(r, at_most(mul_add(angle.slack, L(0x1p50), abs(r)), sine_tail));
  Interval<L> cosine =
      plus(L(1.0), mul_add_within(r, r * L(-0.5), mul_add(z * z, cos_polynomial(z), -angle.low * r),
                                  mul_add(z, L(cos_error), small_errors)));
  cosine.hi = min(cosine.hi, L(1.0));

  auto has_bit = [](Words<N> words, int bit) __attribute__((always_inline)) {
    return Mask<N>{from_words<N>(words << (63 - bit)).bits() < 0};
  };
  Mask<N> odd = has_bit(angle.quadrant, 0);
  return {negated_if(has_bit(angle.quadrant, 1), select(odd, cosine, sine)),
          negated_if(has_bit(angle.quadrant + 1, 1), select(odd, sine, cosine))};
}

template <int N>
[[gnu::noinline]] SinCos<Lanes<N>> sincos_of_any(Lanes<N> x) {
  using L = Lanes<N>;
  Angle<N> angle = reduce_small_angle(x);
#pragma nounroll
  for (int lane = 0; lane < N; ++lane) {
    double size = runtime::abs(x.v[lane]);
    if (size > largest_small_angle && size < infinity) reduce_large_angle(x.v[lane], lane, angle);
  }
  SinCos<L> result = sincos_of(angle);
  Mask<N> infinite = abs(x) == L(infinity);
  Interval<L> unit = {L(1.0), L(1.0)};
  return {select(infinite, unit, result.sin), select(infinite, unit, result.cos)};
}

}  // namespace point

template <int N>
inline SinCos<Lanes<N>> sincos_at(Lanes<N> x) {
  if (any(abs(x) > Lanes<N>(point::largest_small_angle))) [[unlikely]] {
    return point::sincos_of_any(x);
  }
  return point::sincos_of(point::reduce_small_angle(x));
}

// atan|x| = j pi/4 + atan t, where t is |x| up to 5/8, (|x| - 1) / (|x| + 1) up to 2, and -1 / |x|
// beyond. With z = t^2, atan t = t + t z P(z). Errors, in units of |t z|:
//   0.67 u   from rounding z and t z, as |P| <= 1/3;
//   0.08 u   from z's error in P;
//   and P's own. If t z underflows, it costs 2^-1074 / 3 where the rest is negligible.
// Unless j = 0, t has up to two roundings (its numerator is exact), and j pi/4 is off by 2^-107.
template <int N>
inline Interval<Lanes<N>> atan_at(Lanes<N> x) {
  using L = Lanes<N>;
  using namespace point;
  constexpr double relative_error = 0.76 * u + atan_polynomial.error;
  L size = abs(x);
  Mask<N> direct = size <= L(0.625);
  Mask<N> inverted = size > L(2.0);
  L j = select(direct, L(0.0), select(inverted, L(2.0), L(1.0)));
  L t = select(inverted, L(-1.0), size - j) / select(inverted, size, mul_add(size, j, L(1.0)));
  L z = t * t;
  L quotient_error = select(direct, L(0x1p-100), select(inverted, L(0x1.01p-52), L(0x1.01p-51)));
  L error = mul_add(abs(t), mul_add(z, L(relative_error), quotient_error), j * L(0x1p-106));
  Interval<L> tail = mul_add_within(t * z, atan_polynomial(z), j * L(0x1.1a62633145c07p-55), error);
  return negated_if(x < L(0.0),
                    plus(j * L(0x1.921fb54442d18p-1), plus(t, at_most(abs(t) + j, tail))));
}

}  // namespace abound::runtime
