#include "solvers/algebra/reductions.h"

#include "runtime/rounding.h"
#include "solvers/algebra/fractions.h"
#include "solvers/limits/behaviour.h"

namespace abound::solvers::algebra {
namespace {

using ir::Op;
using ir::Value;

std::vector<Value> copy_into(ir::Builder& builder, const ir::Function& flat) {
  std::vector<Value> copies;
  copies.reserve(flat.nodes.size());
  for (const ir::Node& node : flat.nodes) copies.push_back(builder.insert(node, copies));
  return copies;
}

// Whether some symbol of p is made from that variable's node.
bool depends_on(const ir::Function& flat, const Polynomial& p, Value variable) {
  std::vector<bool> depends(flat.nodes.size());
  for (Value v = variable; v < flat.nodes.size(); ++v) {
    depends[v] = v == variable || std::ranges::any_of(flat.nodes[v].operands(), [&](Value a) {
                   return a != ir::no_value && depends[a];
                 });
    if (depends[v] && p.degree(v) > 0) return true;
  }
  return false;
}

// If one result is c x + rest for a variable x that the first result has, the function with -rest/c
// for x.
std::optional<ir::Function> substituted(const ir::Function& flat, std::size_t equation) {
  const Polynomial zero = fraction_of(flat, flat.results[equation]).numerator;
  for (Value x = 0; x < flat.nodes.size(); ++x) {
    if (flat.nodes[x].op != Op::Variable || zero.degree(x) != 1) continue;
    const Polynomial factor = zero.coefficient(x, 1), rest = zero.coefficient(x, 0);
    if (factor.last_symbol() || depends_on(flat, rest, x) ||
        !depends_on(flat, Polynomial::symbol(flat.results[0]), x))
      continue;
    ir::Builder builder;
    std::vector<Value> variables = builder.variables_like(flat);
    variables[flat.nodes[x].first()] =
        to_ir(rest * (-1 / factor.terms().begin()->second), builder, copy_into(builder, flat));
    return builder.finish(builder.inline_call(flat, variables), flat.shape);
  }
  return std::nullopt;
}

class Reducer {
 public:
  Reducer(const Inequality& claim, ir::Function flat) : claim_(claim), flat_(std::move(flat)) {}

  void use_equations(std::span<const Inequality> hypotheses) {
    bool has_changed = false;
    std::size_t output = 1;
    for (const Inequality& each : hypotheses) {
      for (auto left = ir::element_count(each.margin.shape); left > 0; --left, ++output) {
        std::optional<ir::Function> next =
            each.is_exact_equation() ? substituted(flat_, output) : std::nullopt;
        if (next) flat_ = std::move(*next);
        has_changed = has_changed || next;
      }
    }
    if (has_changed)
      found.push_back({claim_that(Polynomial::symbol(flat_.results[0]), claim_.strict)});
  }

  // A square does not change a sign, except that it may make it 0.
  void use_squares() {
    const auto [numerator, denominator] = fraction_of(flat_, flat_.results[0]);
    const Polynomial rest = claim_.strict ? numerator : without_squares(numerator);
    const Polynomial sign = rest * without_squares(denominator);
    if (rest != numerator || numerator.is_zero())
      found.push_back({claim_that(sign, claim_.strict)});
    for (Value v = flat_.nodes.size(); v-- > 0;) {
      if (sign.degree(v) > 0 && remove_root(sign, v)) break;
    }
  }

  std::vector<std::vector<Inequality>> found;

 private:
  // For r >= 0, a + b r is not negative if the greater in size of a and b r is not.
  bool remove_root(const Polynomial& p, Value root) {
    const ir::Node& node = flat_.nodes[root];
    const bool is_abs = node.op == Op::Apply && node.function() == ir::Elementary::Abs;
    if (!is_abs && !(node.op == Op::Apply && node.function() == ir::Elementary::Sqrt)) return false;
    const auto [numerator, denominator] = fraction_of(flat_, node.a);
    if (denominator.last_symbol() || denominator.is_zero()) return false;
    const Polynomial square =
        (numerator * (1 / denominator.terms().begin()->second)).power(is_abs ? 2 : 1);
    Polynomial a, b;
    for (int k = p.degree(root); k >= 0; --k) {
      Polynomial& part = k % 2 == 0 ? a : b;
      part = part + p.coefficient(root, k) * square.power(k / 2);
    }
    auto plain = [&](const Polynomial& q) {
      return claim_that(claim_.strict ? q : without_squares(q), claim_.strict);
    };
    const Polynomial lead = a * a - b * b * square;
    if (b.is_zero()) {
      found.push_back({plain(a)});
    } else {
      found.push_back({claim_that(a, false), plain(lead)});
      found.push_back({claim_that(b, false), plain(Polynomial() - lead)});
    }
    return true;
  }

  // In the claim's own variables.
  Inequality claim_that(const Polynomial& margin, bool strict) const {
    ir::Builder scalars;
    scalars.declare_like(flat_);
    const ir::Function flat = scalars.finish(to_ir(margin, scalars, copy_into(scalars, flat_)));
    ir::Builder builder;
    std::vector<Value> elements;
    for (const Value variable : builder.variables_like(claim_.margin)) {
      for (std::int64_t i = 0; i < ir::element_count(builder.shape(variable)); ++i) {
        elements.push_back(builder.shape(variable).empty()
                               ? variable
                               : builder.gather(variable, {.offset = i}, {}));
      }
    }
    return {builder.finish(builder.inline_call(flat, elements)[0]), strict};
  }

  const Inequality& claim_;
  ir::Function flat_;  // The claim's margin, and then those of the hypotheses.
};

}  // namespace

std::vector<std::vector<Inequality>> reductions(const Inequality& claim,
                                                std::span<const Inequality> hypotheses) {
  runtime::RoundNearest for_builder;
  std::optional<ir::Function> flat = limits::flattened(with_margins(claim.margin, hypotheses));
  if (!flat) return {};
  // A copy of an unknown constant is another one, and an equation ties a variable to the first.
  const bool has_unknown = std::ranges::count(flat->nodes, Op::Unknown, &ir::Node::op) > 0;
  Reducer reducer(claim, std::move(*flat));
  try {
    if (!has_unknown) reducer.use_equations(hypotheses);
    reducer.use_squares();
  } catch (const TooLarge&) {  // NOLINT(bugprone-empty-catch)
    // Those found so far still hold.
  }
  return std::move(reducer.found);
}

}  // namespace abound::solvers::algebra
