#include "solvers/jensen.h"

#include "solvers/distributions/density.h"
#include "solvers/distributions/moments.h"
#include "solvers/region/domain_proof.h"

namespace abound::solvers {
namespace {

using distributions::Moments;
using distributions::Wide;
using runtime::BigFloat;
using runtime::convert;

// Past this degree the extra degrees of Method::Tight cost much and gain little.
constexpr int highest_tight_degree = 16;

// An enclosure over one box.
struct Polynomial {
  std::vector<Wide> coefficients;  // By power.
  Wide range;
  std::optional<ir::Fault> possible_fault;
  bool nowhere = false;  // The fault is certain on the whole box.
};

template <class Real>
Polynomial evaluate(const codegen::Evaluator<Real>& evaluator, const Interval<Real>& box,
                    const Real& center) {
  const Batch<Real> batch(evaluator, {&box, 1}, {&center, 1});
  Polynomial result{{}, convert<BigFloat>(batch.range(0)), batch.fault(0), batch.is_undefined(0)};
  for (const Interval<Real>& coefficient : batch.by_power(0)) {
    result.coefficients.push_back(convert<BigFloat>(coefficient));
  }
  return result;
}

// Holds E[c(X) Z^j] for any c(X) in `coefficient`. At odd j it is greatest if c is at its upper end
// where Z > 0 and at its lower end where Z < 0: that end times the moment, plus the coefficient's
// width times the half moment below. This is the paper's theorem.
Wide expected_term(const Wide& coefficient, const Moments& moments, std::size_t j) {
  const Wide& moment = moments.whole[j];
  if (j % 2 == 0) return coefficient * moment;
  if (!is_bounded(coefficient)) return Wide::whole();
  // The half moment may have no bound, and a coefficient that is one number needs none.
  const BigFloat spread = runtime::zero_if_nan(width(coefficient) * moments.below[j]);
  return {(Wide::point(coefficient.lo()) * moment).neg_lo + spread,
          (Wide::point(coefficient.hi) * moment).hi + spread};
}

Wide expected_value(const Polynomial& polynomial, const Moments& moments) {
  Wide sum = Wide::point(0.0);
  for (std::size_t j = 0; j < polynomial.coefficients.size(); ++j) {
    sum = sum + expected_term(polynomial.coefficients[j], moments, j);
  }
  return intersect(sum, polynomial.range);
}

// The gap by Taylor's theorem about the exact mean, with Lagrange's remainder at each order up to
// `degree`. f(mean) drops out, so a gap far below the rounding error of f keeps its digits.
Wide lagrange_gap(const Polynomial& at_mean, const Polynomial& over_support, const Moments& central,
                  int degree) {
  Wide gap = Wide::whole();
  Wide lower_terms = Wide::point(0.0);
  for (int j = 1; j <= degree && is_bounded(over_support.coefficients[j]); ++j) {
    gap = intersect(gap, lower_terms + expected_term(over_support.coefficients[j], central, j));
    lower_terms = lower_terms + at_mean.coefficients[j] * central.whole[j];
  }
  return gap;
}

// Rounds outward to the working precision.
template <class Real>
Interval<Real> narrow(const Wide& x) {
  return convert<Real>(x) + Interval<Real>::point(0.0);
}

// Each bracket in `result` holds at every moment, so this can be cancelled.
template <class Real>
void find_brackets(codegen::Compiler<Real>& compiler, const ir::Function& function,
                   const Distribution& distribution, const Settings& settings,
                   const JensenOptions& options, JensenBounds<Real>& result) {
  const int bits = bits_of<Real>();
  const auto description = distributions::describe(distribution, options.degree, bits, settings);
  result.stop = settings.out_of_time();
  result.mean = narrow<Real>(description.mean);
  const Interval<Real> support = narrow<Real>(description.support);
  const Real center = midpoint(result.mean);
  auto compile = [&](int degree, ir::Method method) -> const codegen::Evaluator<Real>& {
    return compiler.compile(function, {degree, method, options.bilinear, ir::Reader::Solver});
  };

  const auto& derivatives = compile(options.degree, ir::Method::Derivatives);
  const Polynomial at_mean = evaluate(derivatives, result.mean, center);
  const Polynomial over_support = evaluate(derivatives, support, center);
  if (at_mean.nowhere) {
    throw ir::Error("the expression has no value at the mean: " + at_mean.possible_fault->message,
                    at_mean.possible_fault->location);
  }
  result.at_mean = narrow<Real>(at_mean.range);
  result.possible_fault = over_support.possible_fault;
  if (result.possible_fault) {
    const Region<Real> region{{Interval<Real>::between(support.lo(), center),
                               Interval<Real>::between(center, support.hi)}};
    result.possible_fault = find_possible_fault(compiler, function, region, settings);
  }

  // A higher degree is not always better: its series may diverge, or its moments be unknown. So
  // each degree also gets what the quadratic enclosure gives.
  Wide by_quadratic = over_support.range;
  auto bracket_at = [&](int degree) {
    const auto method = degree <= highest_tight_degree ? ir::Method::Tight : ir::Method::Fast;
    const Polynomial polynomial = evaluate(compile(degree, method), support, center);
    Wide expectation, gap;
    {
      runtime::WorkingPrecision precision(bits + 64);
      const Moments moments = distributions::moments_about(description, center);
      expectation = intersect(by_quadratic, expected_value(polynomial, moments));
      if (degree == 2) by_quadratic = expectation;
      gap = expectation - at_mean.range;
      if (!result.possible_fault) {
        gap = intersect(gap, lagrange_gap(at_mean, over_support, description.central, degree));
        expectation = intersect(expectation, at_mean.range + gap);
      }
    }
    result.expectation = narrow<Real>(expectation);
    result.gap = narrow<Real>(gap);
    result.by_degree.push_back({static_cast<std::size_t>(degree), convert<double>(result.gap)});
    settings.report(degree, result.gap);
  };

  for (int degree = std::min(1, options.degree); degree <= options.degree; ++degree) {
    if (!options.every_degree && degree != 2 && degree != options.degree) continue;
    // The first bracket is computed however late it is.
    if (!result.by_degree.empty()) {
      result.stop = settings.out_of_time();
      if (result.stop != Stop::None) break;
    }
    bracket_at(degree);
  }
}

}  // namespace

template <class Real>
JensenBounds<Real> jensen(codegen::Compiler<Real>& compiler, const ir::Function& function,
                          const Distribution& distribution, const Settings& settings,
                          const JensenOptions& options) {
  runtime::RoundUpward upward;
  JensenBounds<Real> result;
  result.possible_fault = ir::first_fault(function);
  const Stop cancelled = settings.within_time(
      [&] { find_brackets(compiler, function, distribution, settings, options, result); });
  if (cancelled != Stop::None) result.stop = cancelled;
  if (options.closes && result.stop == Stop::None) {
    const Stop cut = settings.within_time([&] {
      distributions::close_by_density(compiler, function, distribution, settings, result);
    });
    if (cut != Stop::None) result.stop = cut;
  }
  if (result.stop != Stop::None) result.status = Status::Budget;
  return result;
}

template JensenBounds<double> jensen(codegen::Compiler<double>&, const ir::Function&,
                                     const Distribution&, const Settings&, const JensenOptions&);
template JensenBounds<BigFloat> jensen(codegen::Compiler<BigFloat>&, const ir::Function&,
                                       const Distribution&, const Settings&, const JensenOptions&);

}  // namespace abound::solvers
