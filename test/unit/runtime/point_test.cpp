// The point functions against MPFR. ABOUND_POINT_SAMPLES sets the length of the random test, and
// makes it print each function's largest distance from the true value.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

#include "runtime/big_float_mpfr.h"
#include "test/unit/runtime/each_width.h"
#include "test/unit/runtime/function_truth.h"

namespace abound::runtime::testing {
namespace {

struct Spec {
  PointFunction function;
  const char* name;
  int (*reference)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
  double ulps;  // The farthest that an end may be from the true value.
  double least_argument = -infinity;
  double least_value = -infinity;
  double greatest_value = infinity;
  double greatest_argument = infinity;

  bool excludes(const BigFloat& x) const { return x < least_argument || x > greatest_argument; }
};

constexpr Spec specs[] = {
    {PointFunction::Exp, "exp", mpfr_exp, 3, -infinity, 0},
    {PointFunction::Expm1, "expm1", mpfr_expm1, 5, -infinity, -1},
    {PointFunction::Log, "log", mpfr_log, 4, 0},
    {PointFunction::Log1p, "log1p", mpfr_log1p, 5, -1},
    {PointFunction::Sqrt, "sqrt", mpfr_sqrt, 1, 0, 0},
    {PointFunction::Cbrt, "cbrt", mpfr_cbrt, 1.01},
    {PointFunction::Sin, "sin", mpfr_sin, 3, -infinity, -1, 1},
    {PointFunction::Cos, "cos", mpfr_cos, 3, -infinity, -1, 1},
    {PointFunction::Atan, "atan", mpfr_atan, 3},
    {PointFunction::Erf, "erf", mpfr_erf, 3, -infinity, -1, 1},
    {PointFunction::Erfc, "erfc", mpfr_erfc, 4, -infinity, 0, 2},
    {PointFunction::Asinh, "asinh", mpfr_asinh, 8},
    {PointFunction::Acosh, "acosh", mpfr_acosh, 8, 1, 0},
    {PointFunction::Atanh, "atanh", mpfr_atanh, 8, -1, -infinity, infinity, 1},
    {PointFunction::Log2, "log2", mpfr_log2, 8, 0},
    {PointFunction::Log10, "log10", mpfr_log10, 8, 0},
    {PointFunction::Gamma, "gamma", mpfr_gamma, 13},
    {PointFunction::Lgamma, "lgamma", log_abs_gamma, 24},
};

double ulp(double x) { return std::ldexp(1.0, std::max(std::ilogb(x), -1022) - 52); }

void add_neighbours(std::vector<double>& points, double x) {
  auto bits = std::bit_cast<std::uint64_t>(x);
  for (std::uint64_t near = std::max<std::uint64_t>(bits, 2) - 2; near <= bits + 2; ++near) {
    double point = std::bit_cast<double>(near);
    if (!std::isnan(point)) points.insert(points.end(), {point, -point});
  }
}

// Where a function changes its method, its result changes its binade, or its reduction cancels.
std::vector<double> hard_points(PointFunction function) {
  std::vector<double> points;
  for (double x : {0.0, 0x1p-1022, 0x1p-537, 0x1p-511, 0x1p-358, 0x1p-341, 0.625, 27.2, 27.5, 40.0,
                   708.3964185322641, 709.782712893384, 710.0, 745.1332191019411, 746.0,
                   largest_double, infinity, 0x1.6ac5b262ca1ffp849, 0x1.6c6cbc45dc8dep5}) {
    add_neighbours(points, x);
  }
  for (int e = -1074; e <= 1023; e += std::abs(e) < 60 ? 1 : 37) {
    add_neighbours(points, std::ldexp(1.0, e));
  }
  for (int i = 0; i < 100; ++i) {
    if (function == PointFunction::Exp || function == PointFunction::Expm1) {
      add_neighbours(points, (i < 50 ? i : 21 * i) * M_LN2 / 2);
    } else if (function == PointFunction::Log || function == PointFunction::Log1p) {
      double edge = std::ldexp(M_SQRT2, i - 50);
      add_neighbours(points, function == PointFunction::Log ? edge : std::abs(edge - 1));
    } else if (function == PointFunction::Sin || function == PointFunction::Cos) {
      for (double n : {1.0 * i, 58.0 * i, 1667.0 * i, 1e12 + i}) add_neighbours(points, n * M_PI_4);
    } else if ((function == PointFunction::Erf || function == PointFunction::Erfc) && i < 24) {
      add_neighbours(points, std::ldexp(4 + i % 4, i / 4 - 3));
    } else if (function == PointFunction::Log2) {
      add_neighbours(points, std::ldexp(M_SQRT2, i - 50));
    } else if (function == PointFunction::Log10) {
      add_neighbours(points, std::pow(10.0, i - 50));
    } else if (function == PointFunction::Gamma || function == PointFunction::Lgamma) {
      for (double x : {i / 2.0, 160 + i / 2.0, 63.5 + i / 4.0, 171.6243769563027 + i}) {
        add_neighbours(points, x);
      }
    }
  }
  return points;
}

std::vector<double> random_points(int count) {
  std::mt19937_64 random(1);
  auto uniform = [&] { return static_cast<double>(static_cast<std::int64_t>(random())) * 0x1p-63; };
  std::vector<double> points;
  for (int i = 0; i < count; i += 8) {
    double any_double = std::bit_cast<double>(random());
    double scale = std::ldexp(1.0, -static_cast<int>(random() % 60));
    points.insert(points.end(), {uniform(), 3 * uniform(), 30 * uniform(), 750 * uniform(),
                                 0x1p18 * uniform(), scale * uniform(), 1 + scale * uniform(),
                                 std::isnan(any_double) ? 0 : any_double});
  }
  return points;
}

class PointFunctions : public EachWidth {
 protected:
  static std::vector<Interval<double>> run(PointFunction function, std::vector<double> points) {
    std::size_t count = points.size();
    points.resize(count + build().width, 1.0);
    std::vector<Interval<double>> results(points.size());
    RoundUpward upward;
    for (std::size_t i = 0; i < count; i += build().width) {
      build().function(function, &points[i], &results[i]);
    }
    results.resize(count);
    return results;
  }

  static void expect_result(PointFunction function, double x, double lo, double hi) {
    Interval<double> result = run(function, {x})[0];
    EXPECT_EQ(result.lo(), lo) << specs[static_cast<int>(function)].name << " at " << x;
    EXPECT_EQ(result.hi, hi) << specs[static_cast<int>(function)].name << " at " << x;
  }

  // Checks containment and width, and returns the largest distance of an end in ulps.
  static double check(const Spec& spec, std::vector<double> points) {
    std::erase_if(points, [&](double x) { return spec.excludes(x); });
    std::vector<Interval<double>> results = run(spec.function, points);
    WorkingPrecision precision(80);
    double worst = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      double lo = results[i].lo();
      double hi = results[i].hi;
      BigFloat below;
      bool inexact = spec.reference(raw(below), raw(BigFloat(points[i])), MPFR_RNDD) != 0;
      if (mpfr_nan_p(raw(below)) || (spec.function == PointFunction::Gamma && points[i] == 0)) {
        continue;
      }
      BigFloat above = below;
      if (inexact) mpfr_nextabove(raw(above));

      // A lower end of -inf or an upper one of inf is measured from the largest double.
      auto clamped = [](const BigFloat& x) { return min(max(x, -largest_double), largest_double); };
      BigFloat value = clamped(below);
      BigFloat distance = max(value - clamped(lo), clamped(hi) - value);
      double ulps = (distance / ulp(value.to_double(Rounding::Nearest))).to_double(Rounding::Up);
      // Reducing an angle has an absolute error, which shows right beside a multiple of pi/2.
      bool angle = spec.function == PointFunction::Sin || spec.function == PointFunction::Cos;
      if (angle && std::abs(points[i]) > 1 && distance < 0x1p-98) ulps = 0;
      // Left of -2, lgamma has zeros at which its terms cancel.
      bool cancels = spec.function == PointFunction::Lgamma && points[i] < -2 && points[i] > -20;
      if (cancels && distance < 0x1p-44) ulps = 0;

      bool contains = (lo <= below || below == infinity) && (above <= hi || above == -infinity);
      bool valid = lo <= hi && lo < infinity && hi > -infinity;
      bool in_range = lo >= spec.least_value && hi <= spec.greatest_value;
      bool has_sign = cancels || ((lo >= 0 || below < 0.0) && (hi <= 0 || below >= 0.0));
      if (!(contains && valid && in_range && has_sign && ulps <= spec.ulps)) {
        ADD_FAILURE() << std::hexfloat << spec.name << "(" << points[i]
                      << ") = " << below.to_double(Rounding::Nearest) << ", not [" << lo << ", "
                      << hi << "]";
        break;
      }
      worst = std::max(worst, ulps);
    }
    return worst;
  }
};

TEST_P(PointFunctions, HoldOnHardArguments) {
  for (const Spec& spec : specs) check(spec, hard_points(spec.function));
}

TEST_P(PointFunctions, HoldOnRandomArguments) {
  const char* samples = std::getenv("ABOUND_POINT_SAMPLES");
  std::vector<double> points = random_points(samples ? std::atoi(samples) : 4000);
  for (const Spec& spec : specs) {
    double worst = check(spec, points);
    if (samples) std::printf("%-6s %.2f ulps\n", spec.name, worst);
  }
}

TEST_P(PointFunctions, KeepExactValuesExact) {
  for (PointFunction function : {PointFunction::Expm1, PointFunction::Log1p, PointFunction::Sqrt,
                                 PointFunction::Cbrt, PointFunction::Sin, PointFunction::Atan,
                                 PointFunction::Erf, PointFunction::Asinh, PointFunction::Atanh}) {
    expect_result(function, 0, 0, 0);
  }
  for (PointFunction function : {PointFunction::Exp, PointFunction::Cos, PointFunction::Erfc})
    expect_result(function, 0, 1, 1);
  for (PointFunction function : {PointFunction::Log, PointFunction::Log2, PointFunction::Log10,
                                 PointFunction::Acosh, PointFunction::Lgamma}) {
    expect_result(function, 1, 0, 0);
  }
  expect_result(PointFunction::Lgamma, 2, 0, 0);
  for (int n = -1074; n < 1024; ++n) expect_result(PointFunction::Log2, std::ldexp(1.0, n), n, n);
  double power = 1;
  double factorial = 1;
  for (int n = 0; n <= 22; ++n, power *= 10, factorial *= n) {
    expect_result(PointFunction::Log10, power, n, n);
    expect_result(PointFunction::Gamma, n + 1, factorial, factorial);
  }
  for (int n = 1; n <= 208063; n += n < 40 ? 1 : 541) {  // The last n whose cube has 53 bits.
    for (double scale : {1.0, 0x1p-358, 0x1p300}) {
      double root = (n % 2 ? n : 208065 - n) * scale;
      expect_result(PointFunction::Sqrt, root * root, root, root);
      expect_result(PointFunction::Cbrt, -root * root * root, -root, -root);
    }
  }
}

TEST_P(PointFunctions, GiveTheLimitsAtTheEndsOfTheDomain) {
  for (PointFunction function :
       {PointFunction::Exp, PointFunction::Expm1, PointFunction::Log, PointFunction::Log1p,
        PointFunction::Sqrt, PointFunction::Cbrt, PointFunction::Asinh, PointFunction::Acosh,
        PointFunction::Log2, PointFunction::Log10, PointFunction::Gamma, PointFunction::Lgamma}) {
    expect_result(function, infinity, largest_double, infinity);
  }
  expect_result(PointFunction::Exp, -infinity, 0, smallest_double);
  expect_result(PointFunction::Log, 0, -infinity, -largest_double);
  expect_result(PointFunction::Log1p, -1, -infinity, -largest_double);
  expect_result(PointFunction::Cbrt, -infinity, -infinity, -largest_double);
  expect_result(PointFunction::Atanh, -1, -infinity, -largest_double);
  for (double pole : {0.0, -1.0, -40.0, -1e300, -infinity}) {
    expect_result(PointFunction::Gamma, pole, -infinity, infinity);
    expect_result(PointFunction::Lgamma, pole, largest_double, infinity);
  }
  expect_result(PointFunction::Sin, infinity, -1, 1);
  expect_result(PointFunction::Cos, -infinity, -1, 1);
  expect_result(PointFunction::Atan, infinity, pi<double>().lo() / 2, pi<double>().hi / 2);
}

TEST_P(PointFunctions, IgnoreTheOtherLanes) {
  for (const Spec& spec : specs) {
    for (double x : {1e-310, 0.3, 0.7, 5.0, 1e5, 1e22, -7.3, -70.1}) {
      if (spec.excludes(x)) continue;
      Interval<double> alone = run(spec.function, std::vector(build().width, x))[0];
      for (double other : {0.0, -3.0, 1e-320, 0.1, 1e300, infinity, -infinity, std::nan("")}) {
        std::vector<double> lanes(build().width, other);
        lanes.back() = x;
        Interval<double> mixed = run(spec.function, lanes).back();
        EXPECT_TRUE(mixed.neg_lo == alone.neg_lo && mixed.hi == alone.hi)
            << spec.name << " at " << x << " beside " << other;
      }
    }
  }
}

ABOUND_FOR_EACH_WIDTH(PointFunctions);

TEST(BigFloatPoints, GiveTheTightestInterval) {
  for (const Spec& spec : specs) {
    for (double x : {1e-300, 0.3, 1.0, 8.0, 1e5}) {
      if (spec.excludes(x) || (spec.function == PointFunction::Atanh && x == 1)) continue;
      WorkingPrecision precision(200);
      Interval<BigFloat> result = evaluate(spec.function, BigFloat(x));
      BigFloat lo;
      BigFloat hi;
      spec.reference(raw(lo), raw(BigFloat(x)), MPFR_RNDD);
      spec.reference(raw(hi), raw(BigFloat(x)), MPFR_RNDU);
      EXPECT_TRUE(result.lo() == lo && result.hi == hi) << spec.name << " at " << x;
    }
  }
}

TEST(BigFloatPoints, GiveIntervalsAtExtremeArguments) {
  WorkingPrecision precision(300);
  BigFloat huge = 1.0;
  mpfr_mul_2si(raw(huge), raw(huge), (1 << 30) - 10, MPFR_RNDN);
  BigFloat tiny = BigFloat(1.0) / huge;
  for (const Spec& spec : specs) {
    for (const BigFloat& x : {BigFloat(-infinity), -huge, BigFloat(-1e10), BigFloat(-1.0), -tiny,
                              BigFloat(0.0), tiny, BigFloat(1e4), huge, BigFloat(infinity)}) {
      if (spec.excludes(x)) continue;
      Interval<BigFloat> y = evaluate(spec.function, x);
      EXPECT_TRUE(y.lo() <= y.hi && y.lo() < infinity && y.hi > -infinity &&
                  y.lo() >= spec.least_value && y.hi <= spec.greatest_value)
          << spec.name << " at " << x.to_decimal(3, Rounding::Nearest);
    }
  }
  EXPECT_TRUE(exp_at(huge).hi == infinity);
  EXPECT_TRUE(log_at(BigFloat(0.0)).lo() == -infinity);
  EXPECT_TRUE(width(sincos_at(huge).sin) == 2.0);
}

TEST(BigFloatPoints, PiRoundsOutwardToThePiOfDoubles) {
  WorkingPrecision precision(200);
  Interval<BigFloat> precise = pi<BigFloat>();
  EXPECT_TRUE(width(precise) == 0x1p-198);
  EXPECT_TRUE(sincos_at(precise.lo()).sin.lo() > 0.0 && sincos_at(precise.hi).sin.hi < 0.0);
  EXPECT_EQ(convert<double>(precise).lo(), pi<double>().lo());
  EXPECT_EQ(convert<double>(precise).hi, pi<double>().hi);
}

}  // namespace
}  // namespace abound::runtime::testing
