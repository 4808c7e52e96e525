#include "ir/lower.h"

#include <algorithm>

#include "ir/expand/expand.h"
#include "ir/expand/tight.h"
#include "ir/limits.h"
#include "ir/transforms.h"

namespace abound::ir {
namespace {

// How many tensor elements may be spelled out. A solver evaluates enough boxes to pay for more.
constexpr std::int64_t scalar_budget = 2'000;
constexpr std::int64_t solver_scalar_budget = 200'000;

std::optional<Function> scalar_form(const Function& function, const LowerOptions& options) {
  bool multiplies = std::ranges::count(function.nodes, Op::MatMul, &Node::op) > 0;
  if (multiplies && options.bilinear != runtime::Bilinear::Auto) return std::nullopt;
  // With no variables there is one box at most, and arrays fill the vectors better.
  bool searches = options.reader == Reader::Solver && !function.variables.empty();
  return scalarize(function, searches ? solver_scalar_budget : scalar_budget,
                   count_monomials(element_count(function.variables), options.degree));
}

class Lowering {
 public:
  Lowering(const Function& function, const LowerOptions& options)
      : function_(function),
        options_(options),
        monomials_(options.mixed || options.method != Method::Derivatives) {}

  Program run() {
    Layout& layout = emitter_.program().layout;
    layout.variables = element_count(function_.variables);
    layout.given = element_count(function_.given);
    layout.outputs = element_count(function_.shape);
    layout.degree = options_.degree;
    if (options_.reader == Reader::Kernel) {
      check_term_count(count_monomials(element_count(function_.variables), options_.degree));
    }

    Expansion expansion = enclose();
    for (Enclosed& result : expansion.results) {
      if (expansion.is_partial) seal(result);
      bool bounds_values = options_.method != Method::Derivatives && options_.degree > 0;
      if (options_.reader != Reader::Solver && bounds_values) prefer_bounded(result);
    }
    store(expansion);
    layout.faults = std::move(expansion.faults);

    Program program = std::move(emitter_.program());
    program.bilinear = options_.bilinear;
    remove_dead_code(program);
    return program;
  }

 private:
  Expansion expand_as(const ExpandOptions& options) {
    return expand(function_, options, emitter_, monomials_);
  }

  Expansion enclose() {
    int degree = options_.degree;
    Reduction plain = degree == 0 ? Reduction::Drop : Reduction::Horner;
    switch (options_.method) {
      case Method::Fast:
        return expand_as({degree, plain});
      case Method::Tight:
        return tighten(function_, expand_as({degree, plain}), degree, emitter_, monomials_);
      case Method::Lagrange:
        return lagrange();
      case Method::Derivatives:
        return expand_as({degree, Reduction::Drop});
    }
    __builtin_unreachable();
  }

  // Taylor's theorem: coefficients at the center, and those of the top degree over the region. It
  // needs the function on the whole segment from the center, so unless that is proven only the
  // range is left. The same goes if the top is unbounded: an infinite slope may then have met a 0
  // at the center, as in sqrt(x)^2, and 0 * inf = 0 is not the limit there.
  Expansion lagrange() {
    int degree = options_.degree;
    Expansion over_region = expand_as({degree, Reduction::Drop});
    if (degree == 0) return over_region;
    Expansion at_center = expand_as({degree - 1, Reduction::Drop, true});
    for (std::size_t i = 0; i < over_region.results.size(); ++i) {
      auto& [p, range] = over_region.results[i];
      std::erase_if(p, [&](Term term) { return monomials_.degree(term.monomial) < degree; });
      // The fault slot is [0, 0] or reaches above 0, so its negation is a test of being defined.
      Value is_defined = emitter_.neg(over_region.fault);
      Value applies = emitter_.emit(Opcode::IfBounded, hull_of(p), is_defined, Emitter::no);
      p = zip_terms(p, at_center.results[i].polynomial,
                    [&](Value top, Value low) { return emitter_.add(top, low); });
      p = choose(applies, p, constant_polynomial(range), emitter_);
    }
    return over_region;
  }

  void seal(Enclosed& result) {
    auto sealed = [&](Value value) { return emitter_.emit(Opcode::Seal, value); };
    result = {map_terms(result.polynomial, sealed), sealed(result.range)};
  }

  Value hull_of(const Polynomial& p) {
    Value all = Emitter::zero;
    for (Term term : p) {
      all = all == Emitter::zero ? term.coefficient
                                 : emitter_.emit(Opcode::Hull, all, term.coefficient);
    }
    return all;
  }

  // Keeps the polynomial if it is bounded, or if the range is not either.
  void prefer_bounded(Enclosed& result) {
    Value range_is_unbounded =
        emitter_.emit(Opcode::IfBounded, result.range, Emitter::no, Emitter::yes);
    Value keep = emitter_.emit(Opcode::IfBounded, hull_of(result.polynomial), Emitter::yes,
                               range_is_unbounded);
    result.polynomial =
        choose(keep, result.polynomial, constant_polynomial(result.range), emitter_);
  }

  std::vector<Monomial> terms_of(const Expansion& expansion) const {
    if (options_.reader == Reader::Kernel) {
      return all_monomials(element_count(function_.variables), options_.degree);
    }
    std::vector<bool> occurs(monomials_.size());
    for (const Enclosed& result : expansion.results) {
      for (Term term : result.polynomial) occurs[term.monomial] = true;
    }
    std::vector<Monomial> terms(1);
    for (MonomialId m = 1; m < occurs.size(); ++m) {
      if (occurs[m]) terms.push_back(monomials_[m]);
    }
    std::ranges::sort(terms, precedes);
    return terms;
  }

  void store(const Expansion& expansion) {
    Program& program = emitter_.program();
    Layout& layout = program.layout;
    layout.terms = terms_of(expansion);
    if (layout.outputs * layout.terms.size() > limits::elements) {
      throw Error("this enclosure has more than " + std::to_string(limits::elements) +
                  " coefficients, which is the limit");
    }
    std::vector<MonomialId> ids;
    ids.reserve(layout.terms.size());
    for (const Monomial& term : layout.terms) ids.push_back(monomials_.id(term));

    std::size_t output = 0;
    for (std::size_t i = 0; i < expansion.results.size(); ++i) {
      std::int64_t size = element_count(function_.nodes[function_.results[i]].shape);
      auto put = [&](Value value, std::size_t slot, std::size_t stride) {
        program.stores.push_back({emitter_.broadcast(value, size), static_cast<std::uint32_t>(slot),
                                  static_cast<std::uint32_t>(stride)});
      };
      const auto& [p, range] = expansion.results[i];
      emitter_.charge(ids.size());
      for (std::size_t t = 0; t < ids.size(); ++t) {
        put(coefficient_of(p, ids[t]), layout.coefficient_slot(output, t), ids.size());
      }
      if (options_.reader != Reader::Kernel) put(range, layout.range_slot(output), 1);
      output += size;
    }
    program.stores.push_back({expansion.fault, static_cast<std::uint32_t>(layout.fault_slot())});
  }

  const Function& function_;
  const LowerOptions& options_;
  Emitter emitter_;
  MonomialTable monomials_;
};

}  // namespace

Program lower(const Function& function, const LowerOptions& options) {
  std::optional<Function> scalars = scalar_form(function, options);
  return Lowering(scalars ? *scalars : function, options).run();
}

}  // namespace abound::ir
