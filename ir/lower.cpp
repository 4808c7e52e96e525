#include "ir/lower.h"

#include <algorithm>

#include "ir/expand/expand.h"
#include "ir/expand/tight.h"
#include "ir/relax/methods.h"
#include "ir/results.h"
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
  // The methods for networks are at their best on whole tensors.
  bool searches = options.reader == Reader::Solver && !function.variables.empty() &&
                  !only_degree(options.method);
  return scalarize(function, searches ? solver_scalar_budget : scalar_budget,
                   count_monomials(element_count(function.variables), options.degree));
}

// May put an equal function that has more of them into `rewritten`.
Removables removables_of(const Function& function, std::optional<Function>& rewritten) {
  // A division that needs no requirement is safe, unless it is a condition that guards it.
  auto may_divide_by_zero = [](const Node& node) {
    return node.op == Op::Require || node.op == Op::Test;
  };
  if (std::ranges::none_of(function.nodes, may_divide_by_zero)) return {};
  Removables found = find_removables(function);
  std::optional<Function> regrouped = regroup_quotients(function);
  if (Removables more = regrouped ? find_removables(*regrouped) : Removables();
      more.size() > found.size()) {
    rewritten = std::move(regrouped);
    return more;
  }
  return found;
}

class Lowering {
 public:
  Lowering(const Function& function, const LowerOptions& options, const Removables& removables)
      : function_(function),
        removables_(removables),
        options_(options),
        monomials_(options.mixed || options.method != Method::Derivatives) {}

  Program run() {
    Layout& layout = emitter_.program().layout;
    layout.variables = element_count(function_.variables);
    layout.given = element_count(function_.given);
    layout.outputs = element_count(function_.shape) * (options_.blames ? 2 : 1);
    layout.degree = only_degree(options_.method).value_or(options_.degree);
    if (options_.reader == Reader::Kernel) {
      check_term_count(count_monomials(element_count(function_.variables), layout.degree));
    }

    if (only_degree(options_.method)) {
      store_results(relax::enclose(function_, removables_, options_, emitter_), options_.reader,
                    emitter_);
    } else {
      store_results(function_, enclose(), options_, emitter_, monomials_);
    }

    Program program = std::move(emitter_.program());
    program.bilinear = options_.bilinear;
    remove_dead_code(program);
    return program;
  }

 private:
  Expansion expand_as(ExpandOptions options) {
    options.removables = &removables_;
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
      case Method::Affine:
      case Method::Backward:
      case Method::Diagonal:
        break;
    }
    throw std::logic_error("this method has no polynomial for each value");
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
      Value applies =
          emitter_.emit(Opcode::IfBounded, hull_of(p, emitter_), is_defined, Emitter::no);
      p = zip_terms(p, at_center.results[i].polynomial,
                    [&](Value top, Value low) { return emitter_.add(top, low); });
      p = choose(applies, p, constant_polynomial(range), emitter_);
    }
    return over_region;
  }

  const Function& function_;
  const Removables& removables_;
  const LowerOptions& options_;
  Emitter emitter_;
  MonomialTable monomials_;
};

}  // namespace

Program lower(const Function& function, const LowerOptions& options) {
  std::optional<Function> scalars = scalar_form(function, options);
  const Removables removables =
      options.takes_limits ? removables_of(scalars ? *scalars : function, scalars) : Removables();
  return Lowering(scalars ? *scalars : function, options, removables).run();
}

bool has_removable_singularity(const Function& function) {
  std::optional<Function> scalars = scalarize(function, scalar_budget);
  return !removables_of(scalars ? *scalars : function, scalars).empty();
}

}  // namespace abound::ir
