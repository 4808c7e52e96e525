#include "ir/conditions/implication.h"

#include <algorithm>
#include <cmath>

#include "runtime/cancellation.h"

namespace abound::ir {
namespace {

bool is_even_power(const Node& node, std::span<const Node> nodes) {
  return node.op == Op::Apply && node.function() == Elementary::IntegerPower &&
         (nodes[node.exponent()].number() / 2).is_integer();
}

bool is_abs(const Node& node) { return node.op == Op::Apply && node.function() == Elementary::Abs; }

}  // namespace

Implication::Implication(std::span<const Node> nodes, std::span<const Literal> literals)
    : nodes_(nodes) {
  for (const auto& [margin, known] : literals) {
    runtime::poll(1000);
    const Fact fact = {form_of(margin), known};
    if (fact.form.terms.empty()) continue;
    facts_.push_back(fact);
    learn_from_size(fact);
  }
}

Implication::Form Implication::form_of(Value value) const {
  Form form;
  add_to(form, 1, value, deepest);
  std::erase_if(form.terms, [](const auto& term) { return term.second.sign() == 0; });
  return form;
}

void Implication::add_to(Form& form, const Rational& weight, Value value, int depth) const {
  const Node& node = nodes_[value];
  auto number = [&](Value v) {
    return nodes_[v].op == Op::Constant ? nodes_[v].number() : Rational(0);
  };
  auto add = [&](const Rational& factor, Value v) { add_to(form, weight * factor, v, depth - 1); };
  if (node.op == Op::Constant) {
    form.constant = form.constant + weight * node.number();
  } else if (depth > 0 && (node.op == Op::Add || node.op == Op::Sub)) {
    add(1, node.a);
    add(node.op == Op::Add ? 1 : -1, node.b);
  } else if (depth > 0 && node.op == Op::Neg) {
    add(-1, node.a);
  } else if (depth > 0 && node.op == Op::Mul && number(node.a).sign() != 0) {
    add(number(node.a), node.b);
  } else if (depth > 0 && (node.op == Op::Mul || node.op == Op::Div) &&
             number(node.b).sign() != 0) {
    add(node.op == Op::Mul ? number(node.b) : 1 / number(node.b), node.a);
  } else {
    form.terms[value] = form.terms[value] + weight;
  }
}

// What a comparison of |u|, or of an even power of u, with a number r says of u.
void Implication::learn_from_size(const Fact& fact) {
  if (fact.form.terms.size() != 1) return;
  const auto& [value, weight] = *fact.form.terms.begin();
  const Node& size = nodes_[value];
  if (!is_abs(size) && !is_even_power(size, nodes_)) return;
  const Rational r = -fact.form.constant / weight;
  const Signs of_excess = fact.signs * signs_of(weight.sign());
  const Form u = form_of(size.a);
  if (u.terms.empty()) return;
  if (!meets(of_excess, signs_of(-r.sign()))) facts_.push_back({u, Signs::NonZero});
  if (!is_abs(size) || !is_within(of_excess, Signs::NonPositive)) return;
  const Signs at_most = of_excess | Signs::Negative;
  facts_.push_back({{u.terms, u.constant - r}, at_most});
  facts_.push_back({{u.terms, u.constant + r}, -at_most});
}

Signs Implication::signs(Value value, int depth) {
  runtime::poll(1000);
  const Signs known = by_facts(form_of(value));
  return depth == 0 ? known : known & by_operation(nodes_[value], depth - 1);
}

// A form that is a multiple of a fact's, plus a constant, has the signs of that sum.
Signs Implication::by_facts(const Form& form) const {
  if (form.terms.empty()) return signs_of(form.constant.sign());
  Signs result = Signs::Any;
  for (const auto& [known, known_signs] : facts_) {
    using Term = std::pair<const Value, Rational>;
    if (!std::ranges::equal(form.terms, known.terms, {}, &Term::first, &Term::first)) continue;
    const Rational factor = form.terms.begin()->second / known.terms.begin()->second;
    auto is_multiple = [&](const Term& a, const Term& b) { return a.second == factor * b.second; };
    if (!std::ranges::equal(form.terms, known.terms, is_multiple)) continue;
    const Rational rest = form.constant - factor * known.constant;
    result = result & (known_signs * signs_of(factor.sign()) + signs_of(rest.sign()));
  }
  return result;
}

Signs Implication::by_operation(const Node& node, int depth) {
  auto of = [&](Value operand) { return signs(operand, depth); };
  auto size_of = [&](Value operand) {
    const Signs each = of(operand);
    return (each | -each) & Signs::NonNegative;
  };
  if (node.op == Op::Pi) return Signs::Positive;
  if (node.op == Op::Neg) return -of(node.a);
  if (node.op == Op::Add) return of(node.a) + of(node.b);
  if (node.op == Op::Sub) return of(node.a) + -of(node.b);
  if (node.op == Op::Mul) return of(node.a) * of(node.b);
  if (node.op == Op::Div) return of(node.a) * (of(node.b) & Signs::NonZero);
  if (node.op == Op::Hypot) return size_of(node.a) + size_of(node.b);
  if (node.op == Op::Min || node.op == Op::Max) return of(node.a) | of(node.b);
  if (node.op != Op::Apply) return Signs::Any;
  if (is_abs(node) || is_even_power(node, nodes_)) return size_of(node.a);
  if (node.function() == Elementary::IntegerPower) return of(node.a);
  if (node.function() == Elementary::Sqrt) return of(node.a) & Signs::NonNegative;
  if (node.function() == Elementary::RealPower && is_within(of(node.a), Signs::Positive)) {
    return Signs::Positive;
  }
  return signs_of(runtime::facts(node.function()).sign);
}

bool Implication::meets_requirement(const Node& requirement) {
  const Value exponent = requirement.exponent();
  if (is_in_domain(requirement.function(), signs(requirement.a),
                   exponent == no_value ? Signs::Any : signs(exponent))) {
    return true;
  }
  const auto& domain = runtime::facts(requirement.function()).domain;
  if (!domain) return false;
  auto is_inside = [&](double end, Signs side) {
    if (std::isinf(end)) return true;
    Form distance = form_of(requirement.a);
    distance.constant = distance.constant - Rational::from_double(end);
    return is_within(by_facts(distance), domain->open ? side : side | Signs::Zero);
  };
  return is_inside(domain->lo, Signs::Positive) && is_inside(domain->hi, Signs::Negative);
}

}  // namespace abound::ir
