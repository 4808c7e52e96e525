#include "solvers/distributions/moments.h"

#include "ir/limits.h"
#include "solvers/distributions/families.h"

namespace abound::solvers::distributions {
namespace {

using runtime::BigFloat;
using runtime::WorkingPrecision;
using Kind = Distribution::Kind;

template <class Real>
std::vector<Interval<Real>> evaluate(const ir::Function& constant, const ir::Location& location) {
  codegen::Compiler<Real> compiler(codegen::Engine::Interpreter);
  const Batch<Real> batch(compiler.compile(constant, {.degree = 0}), {});
  if (auto fault = batch.fault(0)) throw ir::Error(fault->message, fault->location);
  std::vector<Interval<Real>> values;
  for (std::size_t output = 0; output < batch.layout().outputs; ++output) {
    values.push_back(batch.range(0, output));
    if (!is_bounded(values.back())) {
      throw ir::Error("the arguments of a distribution must be finite", location);
    }
  }
  return values;
}

Description describe_family(const Distribution& distribution, int order) {
  std::vector<Wide> given;
  given.reserve(distribution.arguments.size());
  for (const ir::Function& argument : distribution.arguments) {
    given.push_back(evaluate<BigFloat>(argument, distribution.location)[0]);
  }
  auto require = [&](bool holds, const char* message) {
    if (!holds) throw ir::Error(message, distribution.location);
  };
  if (distribution.kind == Kind::Uniform) {
    require(given[0].hi < given[1].lo(), "uniform(a, b) needs a < b");
    return uniform(given[0], given[1], order);
  }
  if (distribution.kind == Kind::Beta) {
    require(given[0].lo() > 0.0 && given[1].lo() > 0.0, "beta(p, q) needs p > 0 and q > 0");
    return beta(given[0], given[1], order);
  }
  if (distribution.kind == Kind::Normal) {
    require(given[1].lo() > 0.0, "normal(mu, sigma) needs sigma > 0");
    return normal(given[0], given[1], order);
  }
  if (distribution.kind == Kind::Exponential) {
    require(given[0].lo() > 0.0, "exponential(rate) needs rate > 0");
    return exponential(given[0], order);
  }
  const Wide& a = given[2];
  const Wide& b = given[3];
  if (distribution.kind == Kind::TruncNormal) {
    require(given[1].lo() > 0.0, "truncnormal(mu, sigma, a, b) needs sigma > 0");
    require(a.hi < b.lo(), "truncnormal(mu, sigma, a, b) needs a < b");
    return truncated_normal(given[0], given[1], a, b, order);
  }
  // These may hold with equality, which rounding hides, so only a proven breach is an error. The
  // result speaks of the distributions that have these moments, so it is true in any case.
  require(a.lo() <= b.hi && a.lo() <= given[0].hi && given[0].lo() <= b.hi,
          "moments(mean, variance, a, b) needs a <= mean <= b");
  const Wide possible = Wide::between(0.0, ((given[0] - a) * (b - given[0])).hi);
  require(overlaps(given[1], possible),
          "moments(mean, variance, a, b) needs 0 <= variance <= (mean - a)*(b - mean)");
  return from_two_moments(intersect(given[0], hull(a, b)), intersect(given[1], possible), a, b,
                          order);
}

// Applies the bounds that hold for every distribution, for where a family's own are poor.
void tighten(Description& description) {
  description.mean = intersect(description.mean, description.support);
  const Wide offsets = description.support - description.mean;
  auto& [whole, below] = description.central;
  for (std::size_t j = 2; j < whole.size(); ++j) {
    whole[j] = intersect(whole[j], power(offsets, static_cast<int>(j)));
  }
  // By Cauchy and Schwarz, E|Z|^j <= sqrt(E[Z^(j-1)] E[Z^(j+1)]).
  for (std::size_t j = 1; j + 1 < whole.size(); j += 2) {
    const BigFloat absolute = sqrt_up((whole[j - 1] * whole[j + 1]).hi);
    below[j] = min(below[j], (absolute + whole[j].neg_lo) * 0.5);
  }
}

bool narrows_with_more_bits(const ir::Function& constant) {
  return std::ranges::none_of(constant.nodes, [](const ir::Node& node) {
    return node.op == ir::Op::Unknown ||
           (node.op == ir::Op::Tensor && node.data()->exact.empty() && !node.data()->hi.empty());
  });
}

}  // namespace

Description describe(const Distribution& distribution, int order, int bits,
                     const Settings& settings) {
  const int even_order = std::max(2, order + order % 2);
  constexpr int most_bits = 2 * ir::limits::precision;
  // Only this family can cancel more than the first guess allows: when it is narrow or far out.
  const bool may_gain = distribution.kind == Kind::TruncNormal &&
                        std::ranges::all_of(distribution.arguments, narrows_with_more_bits);
  for (int working = bits + 64 + 4 * order;; working *= 2) {
    WorkingPrecision precision(working);
    Description result;
    if (distribution.kind != Kind::Samples) {
      result = describe_family(distribution, even_order);
    } else if (const auto& samples = distribution.arguments[0];
               bits == WorkingPrecision::of_double) {
      result = empirical(evaluate<double>(samples, distribution.location), even_order);
    } else {
      result = empirical(evaluate<BigFloat>(samples, distribution.location), even_order);
    }
    const Wide& top = result.central.whole.back();
    const bool accurate = width(top) <= power_of_half<BigFloat>(bits) * top.lo();
    if (!may_gain || accurate || 2 * working > most_bits || settings.out_of_time() != Stop::None) {
      tighten(result);
      return result;
    }
  }
}

Moments moments_about(const Description& description, const BigFloat& center) {
  const Wide shift = description.mean - Wide::point(center);
  Moments result = description.central;
  const int order = static_cast<int>(result.whole.size()) - 1;
  // The binomial theorem, one factor of (Z + shift) at a time.
  for (int pass = 1; pass <= order; ++pass) {
    for (int j = order; j >= pass; --j) {
      result.whole[j] = result.whole[j] + shift * result.whole[j - 1];
    }
  }
  // For u, s >= 0, (u + s)^j <= u^j + j s (u + s)^(j-1).
  const Wide size = Wide::point(magnitude(shift));
  const Wide reach = Wide::between(0.0, (description.mean - description.support).hi) + size;
  for (int j = 1; j <= order; j += 2) {
    result.below[j] = result.below[j] + (Wide::point(j) * size * power(reach, j - 1)).hi;
  }
  return result;
}

}  // namespace abound::solvers::distributions
