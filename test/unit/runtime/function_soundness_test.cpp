// Containment with no tolerance, on seeded awkward regions. ABOUND_FUNCTION_ROUNDS lengthens the
// run.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <random>

#include "test/unit/runtime/function_fixture.h"

namespace abound::runtime::testing {
namespace {

class Regions {
 public:
  explicit Regions(int seed) : random_(seed) {}

  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[random_() % choices.size()];
  }
  double unit() { return static_cast<double>(random_() >> 11) * 0x1p-53; }

  Range range() {
    double start = pick({0.0, 0.0, 1.0, 1.0, 0.5, 1.5707963267948966, unit(), unit(), unit(),
                         4 * unit(), 4 * unit(), 4 * unit(), 40 * unit(), 705 + 50 * unit(),
                         std::exp(-700 * unit()), std::exp(700 * unit())}) *
                   pick({-1, 1, 1});
    double length = pick({0.0, std::abs(start) * 0x1p-50, 1e-9, 1e-5, 1e-3, 0.1 * unit(), unit(),
                          unit(), 1.0, 2.0, 4 * unit(), 8 * unit(), 30 * unit(), infinity});
    if (length == infinity) {
      return pick({from_to(start, infinity), from_to(-infinity, start), Range::whole()});
    }
    double before = length * pick({0.0, 1.0, unit()});
    return from_to(start - before, start + (length - before));
  }

  // An infinite end is probed both nearby and far out.
  double inside(const Range& range) {
    double reach = pick({3.0, 50.0, 1e4});
    double lo = range.lo() > -infinity ? range.lo() : std::min(range.hi, 0.0) - reach;
    double hi = range.hi < infinity ? range.hi : std::max(range.lo(), 0.0) + reach;
    return std::clamp(lo + (hi - lo) * unit(), range.lo(), range.hi);
  }

  Range center(const Range& range) {
    double x = inside(range);
    x = pick({x, x, x, x, range.lo(), range.hi, range.lo() + 1e-9,
              std::clamp(0.0, range.lo(), range.hi), x + 3 * unit()});
    if (std::isinf(x)) x = inside(range);
    double radius = pick({0.0, 0.0, 0.0, 0.0, std::abs(x) * 0x1p-51, 1e-17, 1e-10, 1e-4, unit()});
    return unit() < 0.02 ? this->range() : from_to(x - radius, x + radius);
  }

  std::vector<double> probes(const Range& range, const Range& center) {
    std::vector<double> points = {range.lo(), range.hi, 0, center.hi, -center.hi};
    for (int i = 0; i < 6; ++i) points.push_back(inside(range));
    points.push_back(center.hi + (inside(range) - center.hi) * 0x1p-12);
    std::erase_if(points,
                  [&](double y) { return !(range.lo() <= y && y <= range.hi) || std::isinf(y); });
    return points;
  }

 private:
  std::mt19937_64 random_;
};

class FunctionSoundness : public EachLaneType {
 protected:
  static int rounds(int usual) {
    const char* factor = std::getenv("ABOUND_FUNCTION_ROUNDS");
    return usual * (factor ? std::atoi(factor) : 1);
  }

  // The truth has 64 more bits than its bounds, whose outward rounding covers its error.
  static constexpr int check_bits = 256;
  static std::optional<BigFloat> truth(const Subject& f, double y) {
    WorkingPrecision precision(check_bits + 64);
    return f.value(y);
  }
  // Past MPFR's own range the truth is not known.
  static bool is_known(const BigFloat& value) { return abs(value) < infinity; }

  static bool is_interval(const Interval<BigFloat>& a) {
    return a.lo() <= a.hi && a.hi > -infinity && a.neg_lo > -infinity;
  }
};
ABOUND_FOR_EACH_LANE_TYPE(FunctionSoundness);

TEST_P(FunctionSoundness, ImageAndDomain) {
  Regions regions(GetParam());
  for (const Subject& f : subjects()) {
    for (int round = rounds(40); round > 0; --round) {
      Range range = regions.range();
      Interval<BigFloat> values = image(f, range);
      Interval<BigFloat> undefined = outside(f, range);
      ASSERT_TRUE(is_interval(values)) << f.name() << show(range);
      for (double y : regions.probes(range, range)) {
        std::optional<BigFloat> value = truth(f, y);
        ASSERT_TRUE(holds(undefined, value ? 0.0 : 1.0)) << f.name() << show(range) << y;
        ASSERT_TRUE(!value || holds(values, *value))
            << f.name() << show(range) << y << show(values);
      }
    }
  }
}

TEST_P(FunctionSoundness, Enclosures) {
  Regions regions(10 + GetParam());
  for (const Subject& f : subjects()) {
    for (int round = rounds(GetParam() == 1 ? 40 : 100); round > 0; --round) {
      Range range = regions.range();
      Range center = regions.center(range);
      int k =
          regions.pick({1, 1, 2, 2, 2, 2, 3, 3, 4, 5, 8, 13, regions.pick({20, 32, 33, 40, 72})});
      Results c = enclose(f, center, range, k);
      auto context = [&] {
        return f.name() + " on " + show(range) + " at " + show(center) + ", degree " +
               std::to_string(k);
      };
      ASSERT_TRUE(std::ranges::all_of(c, is_interval)) << context();
      ASSERT_TRUE(is_bounded(c[k]) || !is_bounded(c[k + 1])) << context();

      WorkingPrecision precision(check_bits);
      for (double y : regions.probes(range, center)) {
        std::optional<BigFloat> value = truth(f, y);
        if (!value || !is_known(*value)) continue;
        ASSERT_TRUE(holds(c[k + 1], *value)) << context();
        double y0 = regions.pick({center.lo(), center.hi, regions.inside(center)});
        if (std::isinf(y0)) continue;
        auto h = Interval<BigFloat>::point(y) - Interval<BigFloat>::point(y0);
        Interval<BigFloat> sum = c[k];
        for (int j = k - 1; j >= 0; --j) sum = c[j] + sum * h;
        ASSERT_TRUE(holds(sum, *value)) << context() << ", y = " << y << ": " << show(sum);
      }
    }
  }
}

// Random regions seldom begin at a pole of gamma, or find a trough with a probe.
TEST_P(FunctionSoundness, GammaBetweenItsPoles) {
  Regions regions(50 + GetParam());
  for (const Subject& f : {Subject{Elementary::Gamma}, Subject{Elementary::Lgamma}}) {
    for (int round = rounds(40); round > 0; --round) {
      double pole =
          -regions.pick({-1.0, 0.0, 1.0, 2.0, 3.0, 6.0, 33.0, 171.0, 1e6, 0x1p50, 0x1p53});
      double lo = pole + regions.pick({0.0, regions.unit(), regions.unit() / 4});
      double hi = regions.pick({pole + 1, lo + regions.unit(), lo + 4 * regions.unit()});
      Interval<BigFloat> values = image(f, from_to(lo, hi));
      WorkingPrecision precision(128);
      for (int i = 0; i <= 32; ++i) {
        std::optional<BigFloat> value = f.value(BigFloat(lo) + (BigFloat(hi) - lo) * (i / 32.0));
        ASSERT_TRUE(!value || holds(values, *value)) << f.name() << show(from_to(lo, hi)) << i;
      }
    }
  }
}

// Divided differences see errors in a coefficient that are too small to show in the polynomial.
class Differences : public FunctionSoundness {
 protected:
  // Enough bits for the differences of order k, on nodes that are `step` apart, near these ends.
  static int bits_for(int k, double step, const Range& range) {
    double size = magnitude(range);
    return 200 + (k + 1) * (72 + std::abs(std::ilogb(step))) + static_cast<int>(2 * size * size);
  }
  static bool is_moderate(const Range& range) {
    auto is_tiny = [](double x) { return x != 0 && std::abs(x) < 1e-12; };
    return magnitude(range) < 9 && width(range) > 1e-18 && !is_tiny(range.lo()) &&
           !is_tiny(range.hi);
  }
};
ABOUND_FOR_EACH_LANE_TYPE(Differences);

TEST_P(Differences, LieInTheDerivatives) {
  Regions regions(20 + GetParam());
  for (const Subject& f : subjects()) {
    for (int round = rounds(24); round > 0; --round) {
      Range range = regions.range();
      int n = regions.pick({1, 2, 3, 5, 9, regions.pick({12, 12, 20, 36})});
      Results d = derivatives(f, range, n);
      ASSERT_TRUE(std::ranges::all_of(d, is_interval)) << f.name() << show(range);
      if (!is_moderate(range) || outside(f, range).hi > 0.0) continue;

      double step = std::ldexp(1.0, std::ilogb(width(range)) - 14);
      WorkingPrecision precision(bits_for(n, step, range));
      BigFloat start =
          min(regions.pick({range.lo(), range.hi, regions.inside(range), regions.inside(range)}),
              BigFloat(range.hi) - step * n);
      std::vector<BigFloat> nodes;
      for (int i = 0; i <= n; ++i) nodes.push_back(start + step * i);
      std::vector<BigFloat> differences = f.differences(nodes);
      for (int j = 0; j <= n; ++j) {
        ASSERT_TRUE(holds(d[j], differences[j]))
            << f.name() << show(range) << " order " << j << show(d[j]);
      }
    }
  }
}

// A center that is an interval holds k distinct nodes. Newton's form on them and y has
// coefficients that are means of those about single points.
TEST_P(Differences, LieInTheTaylorCoefficients) {
  Regions regions(30 + GetParam());
  for (const Subject& f : subjects()) {
    for (int round = rounds(24); round > 0; --round) {
      Range range = regions.range();
      double x = regions.inside(range);
      int k = regions.pick({1, 2, 2, 2, 3, 4, 6, regions.pick({9, 9, 14, 34})});
      if (!is_moderate(range) || std::abs(x) < 1e-12) continue;
      Range center = from_to(x, std::nextafter(x, infinity));
      Results c = enclose(f, center, range, k);
      if (c[k + 2].hi < 0.0) continue;

      double step = width(center) / 64;
      WorkingPrecision precision(bits_for(k, step, range));
      std::vector<BigFloat> nodes;
      for (int i = 1; i <= k; ++i) nodes.push_back(BigFloat(x) + step * i);
      nodes.emplace_back(regions.pick(
          {range.lo(), range.hi, regions.inside(range), std::clamp(-x, range.lo(), range.hi)}));
      if (!f.value(nodes.back())) continue;
      std::vector<BigFloat> differences = f.differences(nodes);
      for (int j = 0; j <= k; ++j) {
        ASSERT_TRUE(holds(c[j], differences[j])) << f.name() << show(range) << show(center)
                                                 << " order " << j << " of " << k << show(c[j]);
      }
    }
  }
}

class FunctionLanes : public FunctionSoundness {};
INSTANTIATE_TEST_SUITE_P(Lanes, FunctionLanes, ::testing::Values(2, 4),
                         ::testing::PrintToStringParamName());

// Now and then another lane holds no interval at all.
TEST_P(FunctionLanes, AreIndependentBitForBit) {
  Regions regions(40);
  for (const Subject& f : subjects()) {
    for (int round = rounds(200); round > 0; --round) {
      Entry entry = regions.pick({Entry::Outside, Entry::Image, Entry::Derivatives, Entry::Enclose,
                                  Entry::Enclose, Entry::Enclose});
      Call<double> mixed = {f.function, entry, regions.pick({1, 2, 2, 3, 7, 35}),
                            point(f.exponent)};
      for (int i = 0; i < 4; ++i) {
        mixed.ranges[i] = regions.range();
        mixed.centers[i] = regions.center(mixed.ranges[i]);
      }
      if (round % 4 == 0) mixed.ranges[1] = regions.pick({from_to(2, 1), point(std::nan(""))});
      Call<double> alone = mixed;
      std::ranges::fill(alone.ranges, mixed.ranges[0]);
      std::ranges::fill(alone.centers, mixed.centers[0]);
      ASSERT_EQ(std::memcmp(call_lanes(mixed).data(), call_lanes(alone).data(),
                            mixed.results() * sizeof(Range)),
                0)
          << f.name() << show(mixed.ranges[0]) << show(mixed.centers[0]);
    }
  }
}

}  // namespace
}  // namespace abound::runtime::testing
