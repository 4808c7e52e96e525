#include "solvers/optimization/surrogate/fitter.h"

#include <cmath>
#include <map>

#include "ir/builder.h"
#include "ir/limits.h"
#include "ir/transforms.h"

namespace abound::solvers::optimization {
namespace {

using ir::Rational;
using ir::Value;
using runtime::WorkingPrecision;
using Wide = Interval<BigFloat>;
using Term = std::pair<ir::Monomial, Rational>;

constexpr int most_bits = 2048, spare_bits = 32;
constexpr std::int64_t first_terms = 200, most_terms = 3000;

int degree_for(std::int64_t variables, std::int64_t terms, int most) {
  int degree = 2;
  while (degree < most && ir::count_monomials(variables, degree + 1) <= terms) ++degree;
  return degree;
}

// Horner's scheme in one variable after the other, from this one on.
Value sum_of(ir::Builder& builder, const std::vector<const Term*>& terms,
             std::span<const Value> offsets, std::uint32_t variable) {
  if (terms.empty()) return builder.constant(0);
  if (variable == offsets.size()) return builder.constant(terms[0]->second);
  std::map<int, std::vector<const Term*>> by_power;
  for (const Term* term : terms)
    by_power[ir::dense_powers(term->first, offsets.size())[variable]].push_back(term);
  Value sum = builder.constant(0);
  for (int power = by_power.rbegin()->first; power >= 0; --power) {
    sum = builder.add(builder.mul(sum, offsets[variable]),
                      sum_of(builder, by_power[power], offsets, variable + 1));
  }
  return sum;
}

}  // namespace

ir::Function Fit::applied_to(const ir::Function& flat, std::span<const Value> values) const {
  runtime::RoundNearest for_builder;
  ir::Builder builder;
  const std::vector<Value> variables = builder.variables_like(flat);
  std::vector<Value> offsets, copies, results = flat.results;
  offsets.reserve(variables.size());
  for (std::size_t i = 0; i < variables.size(); ++i) {
    offsets.push_back(builder.mul(builder.sub(variables[i], builder.constant(centers[i])),
                                  builder.constant(1 / units[i])));
  }
  for (const ir::Node& node : flat.nodes) {
    const auto place = std::ranges::find(values, copies.size());
    if (place == values.end()) {
      copies.push_back(builder.insert(node, copies));
      continue;
    }
    const auto& [terms, reach] = polynomials[place - values.begin()];
    std::vector<const Term*> all;
    all.reserve(terms.size());
    for (const Term& term : terms) all.push_back(&term);
    copies.push_back(
        builder.add(sum_of(builder, all, offsets, 0),
                    builder.unknown(builder.constant(-reach), builder.constant(reach))));
  }
  for (Value& result : results) result = copies[result];
  return builder.finish(std::move(results), flat.shape);
}

Fitter::Fitter(const ir::Function& flat, const Cancellation& cancellation, int bits_of_search)
    : degree_(degree_for(std::ssize(flat.variables), first_terms, 24)),
      highest_degree_(degree_for(std::ssize(flat.variables), most_terms, ir::limits::degree)),
      bits_(bits_of_search),
      bits_of_search_(bits_of_search) {
  if (cancellation.bits_lost > 20) bits_ = std::max(128, bits_of_search + 64);
  ir::Function opened = flat;
  opened.results = cancellation.values;
  opened.shape = {std::ssize(opened.results)};
  runtime::RoundNearest for_builder;
  values_ = ir::simplify(opened);
}

void Fitter::raise_degree() {
  const int degree = std::min(degree_ + degree_ / 2, highest_degree_);
  if (std::exchange(degree_, degree) == degree) return;
  narrow_ = nullptr;
  wide_ = nullptr;
}

Fit Fitter::fit(ConstBox<double> piece) {
  while (true) {
    const WorkingPrecision precision(bits_);
    bool lacks_bits = false;
    try {
      Fit found = bits_ == WorkingPrecision::of_double
                      ? fit_in(narrow_compiler_, narrow_, piece, lacks_bits)
                      : fit_in(wide_compiler_, wide_, piece, lacks_bits);
      if (!lacks_bits || bits_ >= most_bits) return found;
      bits_ = std::max(128, 2 * bits_);
      wide_ = nullptr;
    } catch (const ir::Error&) {
      // The enclosure would pass a limit.
      if (degree_ <= 2) return {.error = infinity, .relative_error = infinity};
      highest_degree_ = degree_ = degree_ * 2 / 3;
    }
  }
}

// To as many bits as the search can use.
Rational Fitter::rounded(const BigFloat& x) const {
  Rational sum = 0;
  BigFloat rest = x;
  for (int bits = 0; bits < bits_of_search_; bits += WorkingPrecision::of_double) {
    const double part = roughly(rest);
    if (!is_finite(part)) break;
    sum = sum + Rational::from_double(part);
    rest = rest - part;
  }
  return sum;
}

// No monomial of the scaled offsets passes 1 in size, so each coefficient adds to the error what it
// differs by from the number that stands for it.
template <class Number>
Fit Fitter::fit_in(codegen::Compiler<Number>& compiler,
                   const codegen::Evaluator<Number>*& evaluator, ConstBox<double> piece,
                   bool& lacks_bits) {
  if (!evaluator)
    evaluator = &compiler.compile(
        values_, {.degree = degree_, .reader = ir::Reader::Solver, .takes_limits = true});
  Fit found;
  std::vector<Interval<Number>> sides;
  std::vector<Number> centers;
  std::vector<BigFloat> units;
  for (const Interval<double>& side : piece) {
    const double center = midpoint(side),
                 unit = max(magnitude(side - Interval<double>::point(center)), 0x1p-1000);
    sides.push_back(runtime::convert<Number>(side));
    centers.emplace_back(center);
    units.emplace_back(unit);
    found.centers.push_back(Rational::from_double(center));
    found.units.push_back(Rational::from_double(unit));
  }
  const Batch<Number> batch(*evaluator, sides, centers);
  work += static_cast<double>(evaluator->cost() * slowdown<Number>());
  const std::vector<ir::Monomial>& terms = batch.layout().terms;
  for (std::size_t output = 0; output < batch.layout().outputs; ++output) {
    std::vector<Wide> scaled;
    BigFloat size = 0.0, rounding = 0.0, error = 0.0;
    for (std::size_t t = 0; t < terms.size(); ++t) {
      Wide& coefficient =
          scaled.emplace_back(runtime::convert<BigFloat>(batch.coefficient(0, t, output)));
      if (!is_bounded(coefficient)) return {.error = infinity, .relative_error = infinity};
      for (const auto [variable, power] : terms[t]) {
        for (std::uint32_t k = 0; k < power; ++k)
          coefficient = scale_up(coefficient, units[variable]);
      }
      size = max(size, mignitude(coefficient));
      BigFloat& blame = ir::degree_of(terms[t]) == 0 ? rounding : error;
      blame = blame + width(coefficient);
    }
    // More bits are no use while the top degree's share is far greater.
    lacks_bits =
        lacks_bits || (rounding * 0x1p16 > error &&
                       rounding > size * power_of_half<BigFloat>(bits_of_search_ - spare_bits / 2));
    const BigFloat negligible = (error + rounding) / static_cast<double>(terms.size()) +
                                size * power_of_half<BigFloat>(bits_of_search_);
    Fit::Polynomial& polynomial = found.polynomials.emplace_back();
    error = 0.0;
    for (std::size_t t = 0; t < terms.size(); ++t) {
      if (mignitude(scaled[t]) > negligible) {
        polynomial.terms.emplace_back(terms[t], rounded(midpoint(scaled[t])));
        scaled[t] = scaled[t] - polynomial.terms.back().second.to_interval<BigFloat>();
      }
      error = error + magnitude(scaled[t]);
    }
    const double most = runtime::to_double(error, runtime::Rounding::Up);
    if (!is_finite(most)) return {.error = infinity, .relative_error = infinity};
    polynomial.error = Rational::from_double(most);
    found.error = max(found.error, most);
    if (most > 0) found.relative_error = max(found.relative_error, most / roughly(size));
  }
  return found;
}

}  // namespace abound::solvers::optimization
