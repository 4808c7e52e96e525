// The array operations against plain loops, and the matrix product against exact arithmetic.
#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <thread>
#include <vector>

#include "runtime/big_float.h"
#include "test/unit/runtime/each_width.h"

namespace abound::runtime::testing {
namespace {

using arrays::Index;
using I = Interval<double>;
using Values = std::vector<I>;
using Random = std::mt19937_64;

// Exactly as many aligned doubles as asked for, all NaN, so that a stray access is noticed.
class Buffer {
 public:
  explicit Buffer(Index size) : data_(new(alignment) double[size]) {
    std::fill_n(data_, size, std::nan(""));
  }
  ~Buffer() { operator delete[](data_, alignment); }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;

  double* data() const { return data_; }

 private:
  static constexpr std::align_val_t alignment{64};
  double* data_;
};

class Packed : public Buffer {
 public:
  Packed(Index size, int width)
      : Buffer(2 * arrays::round_up(size, width)), size_(size), width_(width) {}
  Packed(const Values& values, int width) : Packed(std::ssize(values), width) {
    for (Index e = 0; e < size_; ++e) {
      at(e)[0] = values[e].neg_lo;
      at(e)[width] = values[e].hi;
    }
  }

  Values result() const {
    Values values;
    for (Index e = 0; e < size_; ++e) values.push_back({at(e)[0], at(e)[width_]});
    for (Index e = size_; e % width_ != 0; ++e) {
      EXPECT_TRUE(at(e)[0] == values.back().neg_lo && at(e)[width_] == values.back().hi);
    }
    return values;
  }

 private:
  double* at(Index e) const { return data() + e / width_ * 2 * width_ + e % width_; }

  Index size_;
  int width_;
};

bool same(const Values& a, const Values& b) {
  return std::ranges::equal(a, b, [](I x, I y) { return x.neg_lo == y.neg_lo && x.hi == y.hi; });
}

Index between(Random& random, Index least, Index greatest) {
  return least + static_cast<Index>(random() % (greatest - least + 1));
}
double uniform(Random& random) {
  return static_cast<double>(static_cast<std::int64_t>(random())) * 0x1p-63;
}

using Draw = I (*)(Random&);

I small_integers(Random& random) {
  auto lo = static_cast<double>(between(random, -9, 9));
  return I::between(lo, lo + static_cast<double>(between(random, 0, 9)));
}
I thinnest(Random& random) { return I::point(uniform(random)); }
I thin(Random& random) {
  double x = uniform(random);
  return I::between(x, x + 1e-13 * std::abs(uniform(random)));
}
I wide(Random& random) {
  double x = uniform(random);
  return I::between(x, x + 2 * std::abs(uniform(random)));
}
I sparse(Random& random) { return random() % 8 == 0 ? thinnest(random) : I{0, 0}; }
template <Draw draw, int least, int greatest>
I scaled(Random& random) {
  return scale_up(draw(random), std::ldexp(1.0, between(random, least, greatest)));
}
template <Draw draw>
I rarely_extreme(Random& random) {
  constexpr I extremes[] = {{0, infinity},
                            {infinity, -1},
                            {infinity, infinity},
                            {largest_double, largest_double},
                            {largest_double, -largest_double},
                            {-smallest_double, smallest_double}};
  return random() % 100 == 0 ? extremes[random() % std::size(extremes)] : draw(random);
}

Values draw_values(Draw draw, Index size, Random& random) {
  Values values(size);
  for (I& value : values) value = draw(random);
  return values;
}

std::vector<Interval<BigFloat>> to_big(const Values& values) {
  std::vector<Interval<BigFloat>> result;
  for (I value : values) result.push_back(convert<BigFloat>(value));
  return result;
}
Values from_big(const std::vector<Interval<BigFloat>>& values) {
  Values result;
  for (const auto& value : values) result.push_back(convert<double>(value));
  return result;
}

// Walks.

struct WalkCase {
  Walk walk;
  std::vector<Index> offsets = {0};
  Index span = 1;
};

WalkCase random_walk(Random& random) {
  WalkCase drawn;
  Walk& walk = drawn.walk;
  walk.rank = between(random, 0, 3);
  Index contiguous = 1;
  for (Index d = walk.rank - 1; d >= 0; --d) {
    walk.extent[d] = between(random, 1, walk.rank == 1 ? 1200 : d == walk.rank - 1 ? 21 : 4);
    Index strides[] = {0, contiguous, contiguous, between(random, -5, 30)};
    walk.stride[d] = strides[random() % std::size(strides)];
    contiguous = walk.stride[d] == 0 ? contiguous : walk.stride[d] * walk.extent[d];
  }
  for (Index d = 0; d < walk.rank; ++d) {
    std::vector<Index> longer;
    for (Index offset : drawn.offsets) {
      for (Index i = 0; i < walk.extent[d]; ++i) longer.push_back(offset + i * walk.stride[d]);
    }
    drawn.offsets = longer;
  }
  walk.offset = between(random, 0, 9) - std::ranges::min(drawn.offsets);
  for (Index& offset : drawn.offsets) offset += walk.offset;
  drawn.span = std::ranges::max(drawn.offsets) + 1;
  return drawn;
}

Values gathered(const Values& in, const WalkCase& test) {
  Values out;
  for (Index offset : test.offsets) out.push_back(in[offset]);
  return out;
}

Values scattered(const Values& in, const WalkCase& test, bool maximum) {
  Values out(test.span, maximum ? I{infinity, -infinity} : I{0, 0});
  for (std::size_t i = 0; i < in.size(); ++i) {
    I& target = out[test.offsets[i]];
    target = maximum ? max(target, in[i]) : target + in[i];
  }
  return out;
}

using Walks = EachWidth;

TEST_P(Walks, MatchPlainLoops) {
  Random random(1);
  RoundUpward upward;
  int width = build().width;
  for (int trial = 0; trial < 1500; ++trial) {
    WalkCase test = random_walk(random);
    Values source = draw_values(small_integers, test.span, random);
    Packed steps(std::ssize(test.offsets), width);
    build().gather(Packed(source, width).data(), test.walk, steps.data());
    ASSERT_TRUE(same(steps.result(), gathered(source, test))) << trial;

    Values terms = draw_values(small_integers, std::ssize(test.offsets), random);
    for (bool maximum : {false, true}) {
      Packed out(test.span, width);
      build().scatter(Packed(terms, width).data(), test.walk, out.data(), test.span, maximum);
      ASSERT_TRUE(same(out.result(), scattered(terms, test, maximum))) << trial;
    }
  }
}

ABOUND_FOR_EACH_WIDTH(Walks);

TEST(BigFloatWalks, MatchPlainLoops) {
  Random random(2);
  for (int trial = 0; trial < 40; ++trial) {
    WalkCase test = random_walk(random);
    Values source = draw_values(small_integers, test.span, random);
    std::vector<Interval<BigFloat>> steps(test.offsets.size());
    gather(to_big(source).data(), test.walk, steps.data());
    ASSERT_TRUE(same(from_big(steps), gathered(source, test)));

    std::vector<Interval<BigFloat>> out(test.span);
    scatter(steps.data(), test.walk, out.data(), test.span);
    ASSERT_TRUE(same(from_big(out), scattered(from_big(steps), test, false)));
    scatter_max(steps.data(), test.walk, out.data(), test.span);
    ASSERT_TRUE(same(from_big(out), scattered(from_big(steps), test, true)));
  }
}

// Products.

constexpr Bilinear rules[] = {Bilinear::Auto, Bilinear::Exact, Bilinear::Midrad, Bilinear::Split};

struct Product {
  ProductShape shape;
  Values a;
  Values b;

  Product(const ProductShape& of, Draw left, Draw right, Random& random)
      : shape(of),
        a(draw_values(left, of.batch * of.rows * of.inner, random)),
        b(draw_values(right, of.batch * of.inner * of.columns, random)) {}

  Index size() const { return shape.batch * shape.rows * shape.columns; }

  template <class Sum, class Term>
  Sum entry(Index e, Sum sum, Term term) const {
    Index row = e / shape.columns;
    Index column = row / shape.rows * shape.inner * shape.columns + e % shape.columns;
    for (Index k = 0; k < shape.inner; ++k) {
      sum = sum + term(a[row * shape.inner + k], b[column + k * shape.columns]);
    }
    return sum;
  }

  // 4300 bits hold any sum of products of doubles, so this is the tightest interval of doubles.
  I exact_entry(Index e) const {
    WorkingPrecision precision(4300);
    return convert<double>(entry(e, Interval<BigFloat>{}, [](I x, I y) {
      return convert<BigFloat>(x) * convert<BigFloat>(y);
    }));
  }
};

// The paper's formulas for one term.
I term_by(Bilinear rule, I x, I y) {
  if (rule == Bilinear::Midrad) {
    double mx = (x.lo() + x.hi) / 2;
    double my = (y.lo() + y.hi) / 2;
    double radius = (abs(mx) * width(y) + width(x) * abs(my) + width(x) * width(y) / 2) / 2;
    return I::between(mx * my - radius, mx * my + radius);
  }
  if (rule != Bilinear::Split) return x * y;
  I zero = {0, 0};
  return max(x, zero) * max(y, zero) + max(x, zero) * min(y, zero) + min(x, zero) * max(y, zero) +
         min(x, zero) * min(y, zero);
}

void run_on_threads(std::int64_t tasks, void (*task)(void*, std::int64_t), void* context) {
  std::vector<std::jthread> threads;
  for (std::int64_t i = tasks - 1; i >= 0; --i) {
    threads.emplace_back([=] {
      RoundNearest nearest;
      task(context, i);
    });
  }
}

class Products : public EachWidth {
 protected:
  Values multiply(const Product& product, Bilinear rule, const ParallelFor* parallel = nullptr) {
    int width = build().width;
    Packed out(product.size(), width);
    Buffer scratch(build().scratch_bytes(product.shape) / Index{sizeof(double)});
    build().matmul(Packed(product.a, width).data(), Packed(product.b, width).data(), out.data(),
                   product.shape, rule, scratch.data(), parallel);
    return out.result();
  }

  RoundUpward upward_;
  Random random_{3};
};

// Small, thin and batched shapes, then blocked ones that end inside a patch, a block and a tile.
constexpr ProductShape shapes[] = {
    {1, 1, 1, 1},  {3, 2, 5, 3},    {1, 1, 700, 1},  {2, 141, 13, 1}, {1, 1, 9, 261},
    {1, 7, 2, 19}, {1, 32, 32, 32}, {2, 37, 53, 19}, {1, 7, 531, 10}, {1, 139, 9, 263}};

TEST_P(Products, FollowThePapersRulesInEveryEntry) {
  for (const ProductShape& shape : shapes) {
    Product product(shape, small_integers, small_integers, random_);
    for (Bilinear rule : rules) {
      Values result = multiply(product, rule);
      for (Index e = 0; e < product.size(); ++e) {
        I expected = product.entry(e, I{0, 0}, std::bind_front(term_by, rule));
        I excess = {result[e].neg_lo - expected.neg_lo, result[e].hi - expected.hi};
        bool small = shape.rows * shape.inner * shape.columns < arrays::least_blocked_terms;
        double allowed = small ? 0 : 1e-12 * width(expected);
        if (!small && rule == Bilinear::Auto) allowed = 0.172 * width(expected);
        ASSERT_TRUE(contains_zero(excess) && width(excess) <= allowed)
            << shape.rows << "x" << shape.inner << "x" << shape.columns << " entry " << e;
      }
    }
  }
}

TEST_P(Products, HoldTheExactProductAndStayNearIt) {
  constexpr std::pair<Draw, Draw> operands[] = {
      {thinnest, thinnest},
      {thin, thin},
      {thin, wide},
      {wide, thin},
      {wide, wide},
      {sparse, sparse},
      {scaled<thinnest, -90, 90>, scaled<thinnest, -90, 90>},
      {scaled<thinnest, -540, -530>, scaled<thin, -540, -530>},
      {scaled<wide, -1074, -1060>, scaled<wide, 0, 9>},
      {scaled<thinnest, 505, 508>, scaled<thinnest, 505, 508>},
      {scaled<thinnest, 510, 514>, scaled<wide, 510, 514>},
      {rarely_extreme<sparse>, rarely_extreme<sparse>},
      {rarely_extreme<wide>, rarely_extreme<wide>}};
  for (const ProductShape& shape : {ProductShape{1, 3, 40, 5}, {1, 9, 41, 1}, {1, 31, 37, 29}}) {
    for (std::size_t kind = 0; kind < std::size(operands); ++kind) {
      Product product(shape, operands[kind].first, operands[kind].second, random_);
      std::vector<Values> results;
      for (Bilinear rule : rules) results.push_back(multiply(product, rule));
      for (Index e = 0; e < product.size(); e += product.size() > 100 ? 11 : 1) {
        I exact = product.exact_entry(e);
        double size = product.entry(e, 0.0, [](I x, I y) { return magnitude(x * y); });
        for (const Values& result : results) {
          ASSERT_TRUE(result[e].neg_lo >= exact.neg_lo && result[e].hi >= exact.hi) << kind;
          if (size < 0x1p1020) {
            ASSERT_LE(width(result[e]), 2 * width(exact) + 0x1p-20 * size + 0x1p-1050) << kind;
          }
          if (kind < 2) ASSERT_LE(width(result[e]), 1e-12 * size);
        }
      }
    }
  }
}

// Each addition is too high by almost a whole ulp, the worst case of the bound on rounding.
TEST_P(Products, HoldWhenEveryRoundingGoesTheSameWay) {
  for (Index inner : {64, 256, 700}) {
    Product product({1, 24, inner, 24}, thinnest, thinnest, random_);
    for (Index e = 0; e < 24 * inner; ++e) {
      product.a[e] = I::point(e % inner == 0 ? 1 : 0x1p-60);
      product.b[e] = I::point(e < 24 ? 1 : 0x1p-60);
    }
    for (I entry : multiply(product, Bilinear::Auto)) {
      ASSERT_TRUE(entry.lo() <= 1 && entry.hi > 1 && width(entry) < 1e-13);
    }
  }
}

TEST_P(Products, MakeZeroTimesInfinityZero) {
  for (Index n : {3, 40}) {
    Product product(
        {1, n, n, n}, [](Random&) { return I{0, 0}; }, [](Random&) { return I::whole(); }, random_);
    for (Bilinear rule : rules) EXPECT_TRUE(same(multiply(product, rule), product.a));
  }
}

TEST_P(Products, DoNotDependOnTheThreads) {
  ParallelFor parallel = {run_on_threads};
  for (const ProductShape& shape : {ProductShape{2, 135, 17, 259}, {1, 701, 401, 1}}) {
    Product product(shape, wide, wide, random_);
    for (Bilinear rule : rules) {
      EXPECT_TRUE(same(multiply(product, rule, &parallel), multiply(product, rule)));
    }
  }
}

ABOUND_FOR_EACH_WIDTH(Products);

TEST(BigFloatProducts, AreExactGivenEnoughBits) {
  Random random(4);
  Product product({2, 3, 4, 5}, wide, rarely_extreme<wide>, random);
  WorkingPrecision precision(4300);
  std::vector<Interval<BigFloat>> out(product.size());
  EXPECT_EQ(matmul_scratch_bytes<BigFloat>(product.shape), 0);
  matmul(to_big(product.a).data(), to_big(product.b).data(), out.data(), product.shape,
         Bilinear::Midrad, nullptr, nullptr);
  Values expected;
  for (Index e = 0; e < product.size(); ++e) expected.push_back(product.exact_entry(e));
  EXPECT_TRUE(same(from_big(out), expected));
}

}  // namespace
}  // namespace abound::runtime::testing
