#include "solvers/conditions.h"

#include <algorithm>

#include "ir/conditions/implication.h"
#include "ir/tensors/branches.h"
#include "ir/transforms.h"
#include "runtime/rounding.h"

namespace abound::solvers {
namespace {

using ir::Op;
using ir::Signs;
using ir::Value;

// A condition holds where its margin is > 0, or >= 0 if it is not strict.
struct Margin {
  Value value = ir::no_value;
  bool strict = false;
  bool is_equation = false;  // Then it holds where the margin is 0.
  ir::Location location;
};

// A condition, or its negation.
struct Part {
  Value condition;
  bool truth;
};

// For each node, whether it is an equation that holds wherever all the conditions do.
std::vector<bool> find_equations(const ir::Function& conditions) {
  std::vector<bool> must_hold(conditions.nodes.size());
  for (Value result : conditions.results) must_hold[result] = true;
  for (std::size_t v = must_hold.size(); v-- > 0;) {
    const ir::Node& node = conditions.nodes[v];
    if (must_hold[v] && node.op == Op::And) must_hold[node.a] = must_hold[node.b] = true;
    must_hold[v] = must_hold[v] && node.op == Op::Test && node.signs() == Signs::Zero &&
                   conditions.nodes[node.a].op != Op::Constant;
  }
  return must_hold;
}

bool is_equality_test(const ir::Node& node) {
  return node.op == Op::Test && (node.signs() == Signs::Zero || node.signs() == Signs::NonZero);
}

// For each node, whether it is the A - B of an A == B or an A != B that the conditions are made of.
std::vector<bool> find_differences(const ir::Function& conditions) {
  std::vector<bool> is_part(conditions.nodes.size()), is_difference = is_part;
  for (Value result : conditions.results) is_part[result] = true;
  for (std::size_t v = is_part.size(); v-- > 0;) {
    const ir::Node& node = conditions.nodes[v];
    if (!is_part[v]) continue;
    if (is_equality_test(node)) is_difference[node.a] = true;
    if (node.op == Op::Not || node.op == Op::Gather) is_part[node.a] = true;
    if (node.op == Op::And || node.op == Op::Or) is_part[node.a] = is_part[node.b] = true;
  }
  return is_difference;
}

class Converter {
 public:
  // With `within`, the conditions are constraints.
  explicit Converter(const ir::Function& conditions, const std::optional<ir::Rational>& within = {})
      : source_(conditions),
        within_(within.value_or(0)),
        has_guards_(std::ranges::any_of(
            source_.nodes, [](const ir::Node& node) { return node.guard() != ir::no_value; })),
        margins_(source_.nodes.size()) {
    builder_.declare_like(source_);
    const std::vector<bool> is_equation = find_equations(source_);
    const std::vector<bool> is_difference = find_differences(source_);
    for (const ir::Node& node : source_.nodes) {
      Value copy = builder_.insert(node, copies_);
      if (within && is_equation[copies_.size()]) {
        // A proof that an equation has a solution looks at the points beside it too, so what
        // follows the equation must not rest on it.
        copy = builder_.test(Signs::Positive, builder_.fill(builder_.constant(1), node.shape));
      } else if (has_guards_ && within_.sign() > 0 && is_equality_test(node) &&
                 is_difference[node.a]) {
        // It decides where the other side of a junction counts and needs a value, so it has to hold
        // just where its margin says.
        const Margin margin = of_test(node.signs(), copies_[node.a]);
        copy = builder_.test(margin.strict ? Signs::Positive : Signs::NonNegative, margin.value);
      }
      copies_.push_back(copy);
    }
  }

  std::vector<Part> results() const {
    std::vector<Part> parts;
    parts.reserve(source_.results.size());
    for (Value result : source_.results) parts.push_back({result, true});
    return parts;
  }

  // Leaves the last alternative of a disjunction in `part`, and returns the others, negated.
  std::vector<Part> take_alternatives(Part& part) const {
    std::vector<Part> others;
    for (part = without_not(part);; part = without_not({node(part).b, part.truth})) {
      const bool is_choice = node(part).op == (part.truth ? Op::Or : Op::And);
      if (!is_choice || !source_.nodes[node(part).a].shape.empty()) return others;
      others.push_back({node(part).a, !part.truth});
    }
  }

  void append(std::vector<Part> parts, std::vector<Inequality>& inequalities) {
    const std::vector<Margin> all = conjuncts(std::move(parts));
    for (const auto& [strict, is_equation] :
         {std::pair(false, true), {false, false}, {true, false}}) {
      std::vector<Value> values;
      for (const Margin& margin : all) {
        if (margin.strict == strict && margin.is_equation == is_equation)
          values.push_back(margin.value);
      }
      if (values.empty()) continue;
      inequalities.push_back(
          {finish(values), strict, is_equation ? std::optional(within_) : std::nullopt});
    }
  }

  ir::Function residuals() {
    std::vector<Value> values;
    // One at a time, since an equation that is written twice counts twice.
    std::vector<Margin> all;
    for (const Part& part : results())
      std::ranges::copy(conjuncts({part}), std::back_inserter(all));
    for (const Margin& margin : all) {
      const ir::Node& made = builder_.node(margin.value);
      if (margin.is_equation) {
        values.push_back(margin.value);
      } else if (made.op == Op::Constant) {
        // The simplifier has decided it.
        values.push_back(builder_.constant(made.number().sign() < int{margin.strict} ? 1 : 0));
      } else {
        throw ir::Error("solve takes equations, and this is none", margin.location,
                        "write inequalities after 'subject to'");
      }
    }
    return finish(values);
  }

  Inequality as_one(std::vector<Part> parts) {
    const std::vector<Margin> all = conjuncts(std::move(parts));
    const bool strict = std::ranges::all_of(all, &Margin::strict);
    std::vector<Value> values;
    values.reserve(all.size());
    for (const Margin& margin : all) {
      values.push_back(strict ? margin.value : weak(margin));
      if (margin.is_equation) values.push_back(builder_.neg(margin.value));
    }
    return {finish(values), strict};
  }

 private:
  const ir::Node& node(const Part& part) const { return source_.nodes[part.condition]; }

  Part without_not(Part part) const {
    while (node(part).op == Op::Not) part = {node(part).a, !part.truth};
    return part;
  }

  ir::Function finish(const std::vector<Value>& values) const {
    if (values.size() == 1) return builder_.finish(values[0]);
    std::int64_t outputs = 0;
    for (Value value : values) outputs += ir::element_count(builder_.shape(value));
    return builder_.finish(values, {outputs});
  }

  // Each of these margins is smooth where the sides of its comparison are, as their minimum is not.
  std::vector<Margin> conjuncts(std::vector<Part> pending) {
    std::vector<Margin> all;
    std::vector<bool> is_seen(2 * source_.nodes.size());
    std::ranges::reverse(pending);
    while (!pending.empty()) {
      const Part part = without_not(pending.back());
      pending.pop_back();
      const std::size_t key = 2 * std::size_t{part.condition} + std::size_t{part.truth};
      if (is_seen[key]) continue;
      is_seen[key] = true;
      const ir::Node& each = node(part);
      builder_.location = each.location;
      if (each.op == (part.truth ? Op::And : Op::Or)) {
        pending.insert(pending.end(), {{each.b, part.truth}, {each.a, part.truth}});
        continue;
      }
      if (each.op != Op::Test) {
        const Margin whole = margin_of(part.condition);
        all.push_back(part.truth ? whole : opposite(whole));
      } else if (const Signs signs = part.truth ? each.signs() : ~each.signs();
                 signs == Signs::Zero) {
        all.push_back({.value = copies_[each.a], .is_equation = true});
      } else {
        all.push_back(of_test(signs, copies_[each.a]));
      }
      all.back().location = each.location;
    }
    return all;
  }

  Margin opposite(const Margin& margin) { return {builder_.neg(margin.value), !margin.strict}; }

  // One that is at least 0 just where the condition holds.
  Value weak(const Margin& margin) {
    if (!margin.strict) return margin.value;
    return builder_.select(builder_.test(Signs::Positive, margin.value), margin.value,
                           just_below(margin.value));
  }

  // The difference is too small to mislead a local search, but turns "at most 0" into "below 0".
  Value just_below(Value value) {
    return builder_.sub(value, builder_.constant(ir::Rational::from_double(0x1p-300)));
  }

  Margin of_test(Signs signs, Value a) {
    if (signs == Signs::Zero) return opposite(of_test(Signs::NonZero, a));
    if (signs == Signs::NonZero) {
      return {builder_.sub(builder_.apply(ir::Elementary::Abs, a), builder_.constant(within_)),
              true};
    }
    return {meets(signs, Signs::Positive) ? a : builder_.neg(a), !meets(signs, Signs::Zero)};
  }

  // Goes through the nodes in order, since a chain may be too long to recurse on.
  Margin margin_of(Value condition) {
    for (; converted_ <= condition; ++converted_) {
      const ir::Node& each = source_.nodes[converted_];
      Margin& margin = margins_[converted_];
      builder_.location = each.location;
      if (each.op == Op::Test) margin = of_test(each.signs(), copies_[each.a]);
      if (each.op == Op::Not) margin = opposite(margins_[each.a]);
      if (each.op == Op::And || each.op == Op::Or) margin = of_junction(each);
      if (each.op == Op::Gather && margins_[each.a].value != ir::no_value) {
        margin = {builder_.gather(margins_[each.a].value, each.walk(), each.shape),
                  margins_[each.a].strict};
      }
    }
    return margins_[condition];
  }

  Margin of_junction(const ir::Node& junction) {
    Margin a = margins_[junction.a], b = margins_[junction.b];
    if (a.strict != b.strict) {
      a = {weak(a)};
      b = {weak(b)};
    }
    const bool is_or = junction.op == Op::Or;
    // Where the first side decides, the second may have no value. What stands in for it there is
    // below the first side's margin, so that it changes no sign and raises no upper bound.
    if (has_guards_) {
      const Value stand_in =
          is_or ? builder_.sub(a.value, builder_.constant(1)) : just_below(a.value);
      b.value = builder_.select(copies_[junction.a], is_or ? stand_in : b.value,
                                is_or ? b.value : stand_in);
    }
    return {is_or ? builder_.max(a.value, b.value) : builder_.min(a.value, b.value), a.strict};
  }

  const ir::Function& source_;
  ir::Rational within_;
  bool has_guards_;
  ir::Builder builder_;
  std::vector<Value> copies_;
  std::vector<Margin> margins_;  // Of the conditions before `converted_`.
  Value converted_ = 0;
};

}  // namespace

void append_inequalities(const ir::Function& conditions, std::vector<Inequality>& inequalities,
                         const ir::Rational& within) {
  Converter converter(conditions, within);
  converter.append(converter.results(), inequalities);
}

ir::Function as_residuals(const ir::Function& conditions) {
  return Converter(conditions, ir::Rational(0)).residuals();
}

void refuse_equations(const ir::Function& conditions) {
  const std::vector<bool> is_equation = find_equations(conditions);
  for (std::size_t v = 0; v < is_equation.size(); ++v) {
    if (!is_equation[v]) continue;
    throw ir::Error("this query takes no equation as a constraint", conditions.nodes[v].location,
                    "leave some room, as in abs(A - B) <= 1e-8");
  }
}

Inequality as_claim(const ir::Function& conditions, std::vector<Inequality>& hypotheses) {
  Converter converter(conditions);
  std::vector<Part> parts = converter.results();
  if (parts.size() == 1) converter.append(converter.take_alternatives(parts[0]), hypotheses);
  return converter.as_one(parts);
}

ir::Function restricted(const ir::Function& function, std::span<const Inequality> constraints) {
  if (constraints.empty()) return function;
  runtime::RoundNearest for_builder;
  ir::Builder builder;
  const std::vector<Value> variables = builder.variables_like(function);
  const Value always = builder.test(Signs::Positive, builder.constant(1));
  Value inside = always;
  for (const Inequality& constraint : constraints) {
    inside = ir::tensors::both(builder, inside, [&] {
      Value holds = always;
      for (Value margin : builder.inline_call(constraint.margin, variables)) {
        if (constraint.within) {
          margin = builder.sub(builder.constant(*constraint.within),
                               builder.apply(ir::Elementary::Abs, margin));
        }
        const Signs signs = constraint.strict ? Signs::Positive : Signs::NonNegative;
        const Value each = ir::tensors::all(builder, builder.test(signs, margin));
        holds = builder.elementwise(Op::And, holds, each);
      }
      return holds;
    });
  }
  std::vector<Value> results;
  ir::tensors::guarded(builder, inside, [&] {
    results = builder.inline_call(function, variables);
    return results[0];
  });
  for (Value& result : results) result = builder.select(inside, result, builder.constant(0));
  return builder.finish(std::move(results), function.shape);
}

bool follows(const Inequality& claim, std::span<const Inequality> hypotheses) {
  // Tensors past this many elements are left to the search.
  constexpr std::int64_t scalar_budget = 2'000;
  runtime::RoundNearest for_builder;
  ir::Function all = with_margins(claim.margin, hypotheses);
  if (auto scalars = ir::scalarize(all, scalar_budget)) all = std::move(*scalars);
  if (std::ssize(all.results) != ir::element_count(all.shape)) return false;
  std::vector<ir::Literal> literals;
  auto margin = all.results.begin() + 1;
  for (const Inequality& each : hypotheses) {
    for (std::int64_t left = ir::element_count(each.margin.shape); left > 0; --left, ++margin) {
      for (const Signs side : {Signs::NonNegative, Signs::NonPositive}) {
        if (is_within(each.signs(), side))
          literals.push_back({*margin, each.strict ? each.signs() : side});
      }
    }
  }
  return is_within(ir::Implication(all.nodes, literals).signs(all.results[0]), claim.signs());
}

}  // namespace abound::solvers
