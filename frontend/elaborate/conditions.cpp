// The part of the elaborator that makes conditions, and keeps them apart from numbers.
#include "frontend/elaborate/elaborator.h"

namespace abound::frontend {

using ast::Expr;
using ir::Value;
using Kind = Expr::Kind;

Value Elaborator::value(const Expr& expr) {
  const Value result = value_or_condition(expr);
  if (!builder_.is_condition(result)) return result;
  throw ir::Error("this is a condition, but a number is needed here", expr.location,
                  "where(CONDITION, 1, 0) is 1 where it holds, and 0 elsewhere");
}

Value Elaborator::condition(const Expr& expr) {
  const Value result = value_or_condition(expr);
  if (builder_.is_condition(result)) return result;
  throw ir::Error("this is a number, but a condition is needed here", expr.location,
                  "compare it, as in x > 0");
}

std::vector<Value> Elaborator::comparisons(const Expr& chain) {
  std::vector<Value> links;
  Value left = value(chain.operands[0]);
  for (const Expr& operand : std::span(chain.operands).subspan(1)) {
    const Value right = value(operand);
    links.push_back(tensors::compare(at(operand.joiner_location), *ir::find_signs(operand.joiner),
                                     left, right));
    left = right;
  }
  return links;
}

Value Elaborator::logical(const Expr& expr) {
  if (expr.kind == Kind::Comparison) {
    const std::vector<Value> links = comparisons(expr);
    Value result = links[0];
    for (std::size_t i = 1; i < links.size(); ++i) {
      result =
          tensors::both(at(expr.operands[i + 1].joiner_location), result, [&] { return links[i]; });
    }
    return result;
  }
  Value result = condition(expr.operands[0]);
  if (expr.kind == Kind::Not) return at(expr.location).negation(result);
  const auto join = expr.kind == Kind::And ? tensors::both : tensors::either;
  for (const Expr& operand : std::span(expr.operands).subspan(1)) {
    result = charged(join(at(operand.joiner_location), result, [&] { return condition(operand); }));
  }
  return result;
}

std::vector<Value> Elaborator::conjuncts(const Expr& expr) {
  if (expr.kind == Kind::Comparison) return comparisons(expr);
  if (expr.kind != Kind::And) return {condition(expr)};
  std::vector<Value> parts;
  Value so_far = at(expr.location).test(ir::Signs::Positive, builder_.constant(1));
  for (const Expr& operand : expr.operands) {
    std::vector<Value> more;
    tensors::guarded(at(operand.location), so_far, [&] {
      more = conjuncts(operand);
      // With several parts, no one value tells which elements are needed.
      return more.size() == 1 ? more[0] : so_far;
    });
    for (Value part : more) {
      parts.push_back(part);
      if (!tensors::common_shape(builder_.shape(so_far), builder_.shape(part))) {
        so_far = tensors::all(builder_, so_far);
      }
      so_far = charged(tensors::both(builder_, so_far, [&] { return part; }));
    }
  }
  return parts;
}

}  // namespace abound::frontend
