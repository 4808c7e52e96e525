#include "solvers/algebra/fractions.h"

#include <algorithm>

namespace abound::solvers::algebra {
namespace {

using ir::Op;
using ir::Value;

std::optional<int> small_exponent(const ir::Function& flat, const ir::Node& node) {
  if (node.op != Op::Apply || node.function() != ir::Elementary::IntegerPower) return std::nullopt;
  const std::int64_t exponent = flat.nodes[node.b].number().to_integer().value_or(0);
  return exponent != 0 && std::abs(exponent) <= 32 ? std::optional<int>(exponent) : std::nullopt;
}

bool is_arithmetic(const ir::Function& flat, const ir::Node& node) {
  constexpr Op plain[] = {Op::Neg, Op::Add, Op::Sub, Op::Mul, Op::Div};
  return std::ranges::count(plain, node.op) > 0 || small_exponent(flat, node);
}

Fraction sum(const Fraction& a, const Fraction& b, const Rational& sign) {
  if (a.denominator == b.denominator) return {a.numerator + b.numerator * sign, a.denominator};
  return {a.numerator * b.denominator + b.numerator * a.denominator * sign,
          a.denominator * b.denominator};
}

}  // namespace

Fraction fraction_of(const ir::Function& flat, Value value) {
  std::vector<bool> is_used(value + 1);
  is_used[value] = true;
  for (Value v = value + 1; v-- > 0;) {
    if (!is_used[v] || !is_arithmetic(flat, flat.nodes[v])) continue;
    is_used[flat.nodes[v].a] = true;
    if (flat.nodes[v].b != ir::no_value) is_used[flat.nodes[v].b] = true;
  }
  std::vector<Fraction> all(value + 1);
  for (Value v = 0; v <= value; ++v) {
    const ir::Node& node = flat.nodes[v];
    if (!is_used[v]) continue;
    if (!is_arithmetic(flat, node)) {
      all[v] = {node.op == Op::Constant ? node.number() : Polynomial::symbol(v)};
      continue;
    }
    const Fraction &a = all[node.a], &b = all[node.op == Op::Neg ? node.a : node.b];
    if (node.op == Op::Neg) all[v] = sum({}, a, -1);
    if (node.op == Op::Add || node.op == Op::Sub) all[v] = sum(a, b, node.op == Op::Add ? 1 : -1);
    if (node.op == Op::Mul) all[v] = {a.numerator * b.numerator, a.denominator * b.denominator};
    if (node.op == Op::Div) all[v] = {a.numerator * b.denominator, a.denominator * b.numerator};
    if (const std::optional<int> exponent = small_exponent(flat, node)) {
      all[v] = {a.numerator.power(std::abs(*exponent)), a.denominator.power(std::abs(*exponent))};
      if (*exponent < 0) std::swap(all[v].numerator, all[v].denominator);
    }
  }
  return all[value];
}

Value to_ir(const Polynomial& p, ir::Builder& builder, std::span<const Value> copies) {
  Value total = builder.constant(0);
  for (const auto& [powers, coefficient] : p.terms()) {
    Value term = builder.constant(coefficient);
    for (const auto& [symbol, power] : powers)
      term = builder.mul(term, builder.power(copies[symbol], builder.constant(power)));
    total = builder.add(total, term);
  }
  return total;
}

}  // namespace abound::solvers::algebra
