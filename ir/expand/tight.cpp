#include "ir/expand/tight.h"

#include <algorithm>

#include "ir/limits.h"

namespace abound::ir {
namespace {

// As many extra degrees as keep the work within a fixed multiple of the default method's.
// A product at degree k in d variables takes C(2d + k, k) products of coefficients.
int extra_degrees(std::int64_t variables, int degree, std::size_t instructions) {
  // Each further degree gains less, and past these the gain no longer shows in the benchmarks.
  constexpr int most = 4;
  constexpr double affordable_growth = 16;
  auto cost = [&](int k) { return static_cast<double>(count_monomials(2 * variables, k)); };
  for (int extra = most; extra > 0; --extra) {
    double growth = cost(degree + extra) / cost(degree);
    bool fits = count_monomials(variables, degree + extra + 1) <= limits::terms &&
                8 * growth * static_cast<double>(instructions) <= limits::instructions;
    if (fits && (growth <= affordable_growth || extra == 1)) return extra;
  }
  return 0;
}

class GapMeasure {
 public:
  GapMeasure(Emitter& emitter, MonomialTable& monomials, Reducer& reducer)
      : emitter_(emitter), monomials_(monomials), reducer_(reducer) {}

  // The mean distance between a polynomial's two bounds over the region.
  Value mean_gap(const Polynomial& p) {
    Value gap = Emitter::zero;
    for (Term term : p) {
      Value weight = Emitter::one;
      for (Factor factor : monomials_[term.monomial])
        weight = emitter_.mul(weight, mean_size(factor));
      gap = emitter_.mul_add(emitter_.emit(Opcode::Width, term.coefficient), weight, gap);
    }
    return gap;
  }

 private:
  // The mean of |z|^p on [-a, b] is (a^(p+1) + b^(p+1)) / ((p + 1) * (a + b)).
  Value mean_size(Factor factor) {
    Value z = reducer_.offset(factor.variable);
    Value a = emitter_.neg(emitter_.emit(Opcode::Lower, z));
    Value b = emitter_.emit(Opcode::Upper, z);
    Value length = emitter_.add(emitter_.add(a, b), emitter_.number(runtime::smallest_double));
    Value a_power = a;
    Value b_power = b;
    for (std::uint32_t i = 0; i < factor.power; ++i) {
      a_power = emitter_.mul(a_power, a);
      b_power = emitter_.mul(b_power, b);
    }
    return emitter_.emit(Opcode::Div, emitter_.add(a_power, b_power),
                         emitter_.mul(length, emitter_.number(factor.power + 1)));
  }

  Emitter& emitter_;
  MonomialTable& monomials_;
  Reducer& reducer_;
};

Expansion improve(const Function& function, Expansion best, int degree, int extra, Emitter& emitter,
                  MonomialTable& monomials) {
  Expansion longer =
      expand(function, {.degree = degree + extra, .known_ranges = best.ranges}, emitter, monomials);
  Reducer reducer(emitter, monomials);
  GapMeasure measure(emitter, monomials, reducer);

  // In one variable, when both polynomials start with the Taylor polynomial, both last coefficients
  // hold the same quotient (f - Taylor polynomial) / z^k, and so does their intersection.
  // On a region of one point there is no quotient, but both hold its limit, the Taylor coefficient.
  Value comparable = Emitter::no;
  if (element_count(function.variables) == 1 && degree > 0) {
    comparable = emitter.sub(emitter.add(best.regular, longer.regular), longer.fault);
  }
  for (std::size_t i = 0; i < best.results.size(); ++i) {
    auto& [p, range] = best.results[i];
    const Enclosed& rival = longer.results[i];
    Value rival_range = coefficient_of(reducer.reduce(rival.polynomial, 0, Reduction::Bernstein));
    range = emitter.intersect(rival.range, rival_range);
    range = emitter.intersect(range, best.ranges[function.results[i]]);
    if (degree == 0) {
      p = constant_polynomial(range);
      continue;
    }
    Polynomial q = reducer.reduce(rival.polynomial, degree, Reduction::Bernstein);
    Polynomial both = zip_terms(p, q, [&](Value x, Value y) { return emitter.intersect(x, y); });
    Value gain = emitter.sub(measure.mean_gap(p), measure.mean_gap(q));
    p = choose(comparable, both, choose(gain, q, p, emitter), emitter);
  }
  best.fault = longer.fault;
  return best;
}

}  // namespace

Expansion tighten(const Function& function, Expansion fast, int degree, Emitter& emitter,
                  MonomialTable& monomials) {
  int extra = extra_degrees(element_count(function.variables), degree,
                            emitter.program().instructions.size());
  if (extra == 0) return fast;
  return improve(function, std::move(fast), degree, extra, emitter, monomials);
}

}  // namespace abound::ir
