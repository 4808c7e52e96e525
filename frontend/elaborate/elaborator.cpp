#include "frontend/elaborate/elaborator.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/elaborate/names.h"
#include "frontend/limits.h"
#include "frontend/text/encoding.h"
#include "ir/limits.h"

namespace abound::frontend {
namespace {

using ast::Expr;
using ir::Rational;
using ir::Value;
using Kind = Expr::Kind;

std::span<const Rational> exact_elements(const ir::Node& node) {
  if (node.op == ir::Op::Constant) return {&node.number(), 1};
  if (node.op == ir::Op::Tensor) return node.data()->exact;
  return {};
}

// As a user would have written it.
std::string spelled(const Rational& number) {
  auto bounds = number.to_interval<double>();
  for (double near : {bounds.lo(), bounds.hi}) {
    std::string decimal = fmt::format("{}", near);
    if (Rational::parse(decimal) == number) return decimal;
  }
  constexpr std::size_t readable_bits = 128;
  return number.bits() <= readable_bits ? number.to_string() : fmt::format("about {}", bounds.hi);
}

std::int64_t to_integer(const Rational& number, std::string_view what, ir::Location where) {
  // Sums and differences of a few such integers cannot overflow.
  constexpr std::int64_t largest = std::int64_t{1} << 60;
  auto integer = number.to_integer();
  if (integer && *integer >= -largest && *integer <= largest) return *integer;
  throw ir::Error(number.is_integer()
                      ? fmt::format("{} of {} is far past its limit", what, spelled(number))
                      : fmt::format("{} must be a whole number, not {}", what, spelled(number)),
                  where);
}

tensors::Binary operation_of(char symbol) {
  switch (symbol) {
    case '+':
      return &ir::Builder::add;
    case '-':
      return &ir::Builder::sub;
    case '*':
      return &ir::Builder::mul;
    case '/':
      return &ir::Builder::div;
    case '^':
      return &ir::Builder::power;
    default:
      throw std::logic_error("the grammar has no such operator");
  }
}

}  // namespace

void check_order(const ir::Node& lo, const ir::Node& hi, const ir::Error& problem,
                 Environment& environment) {
  std::span<const Rational> lows = exact_elements(lo);
  std::span<const Rational> highs = exact_elements(hi);
  bool comparable = lo.shape == hi.shape || lo.shape.empty() || hi.shape.empty();
  if (lows.empty() || highs.empty() || !comparable) return;
  environment.spend_expansion((std::ssize(lows) + std::ssize(highs)) / 8, problem.location);
  for (std::size_t i = 0; i < std::max(lows.size(), highs.size()); ++i) {
    const Rational& low = lows[i % lows.size()];
    const Rational& high = highs[i % highs.size()];
    if (low <= high) continue;
    throw ir::Error(
        fmt::format("{}: {} is greater than {}", problem.what(), spelled(low), spelled(high)),
        problem.location, problem.hint);
  }
}

std::shared_ptr<Let> Elaborator::make_let(const Expr& expr, Environment& environment) {
  constexpr std::size_t small = 16;
  auto let = std::make_shared<Let>();
  std::set<SourceRef> sources = {environment.source()};
  Elaborator elaborator(environment, sources);
  elaborator.defining_ = let.get();
  const Value result = elaborator.value_or_condition(expr);
  let->is_condition = elaborator.builder_.is_condition(result);
  let->function = elaborator.finish(result, expr.location);
  let->sources.assign(sources.begin(), sources.end());
  const std::vector<ir::Node>& nodes = let->function.nodes;
  // A copy of an unknown would be another number.
  let->is_copied = std::ranges::find(nodes, ir::Op::Unknown, &ir::Node::op) == nodes.end() &&
                   (nodes.size() + let->uses.size() <= small ||
                    nodes[let->function.results[0]].op == ir::Op::Constant);
  return let;
}

Value Elaborator::declare_variable(const ast::Word& name, const ir::Shape& shape) {
  Value value = at(name.location).variable(std::string(name.text), shape);
  scope_.bind(name.text, value);
  return value;
}

Value Elaborator::declare_given(const ast::Word& name, const ir::Shape& shape) {
  Value value = at(name.location).given(std::string(name.text), shape);
  scope_.bind(name.text, value);
  return value;
}

ir::Function Elaborator::finish(Value result, ir::Location where) {
  ir::Function function = builder_.finish(result);
  environment_.spend_operations(function, where);
  return function;
}

ir::Function Elaborator::finish(std::vector<Value> results, ir::Location where) {
  std::int64_t outputs = 0;
  for (Value result : results) outputs += ir::element_count(builder_.shape(result));
  ir::Function function = builder_.finish(std::move(results), {outputs});
  environment_.spend_operations(function, where);
  return function;
}

Value Elaborator::value_or_condition(const Expr& expr) {
  environment_.spend_expansion(1, expr.location);
  if (++depth_ > limits::depth) {
    throw ir::Error(
        fmt::format("calls and expressions are nested deeper than the limit of {} levels",
                    limits::depth),
        expr.location);
  }
  Value result = charged(evaluate(expr));
  --depth_;
  return result;
}

Value Elaborator::charged(Value value) {
  if (value > newest_charged_)
    environment_.spend_expansion((value - newest_charged_) / 2, builder_.location);
  newest_charged_ = std::max(newest_charged_, value);
  const ir::Node& node = builder_.node(value);
  if (node.op == ir::Op::Constant) {
    // Storing a number takes linear space, and reducing a fraction about quadratic time.
    auto words = static_cast<std::int64_t>(node.number().bits() / 128);
    environment_.spend_expansion(words + words * words / 16, builder_.location);
  }
  return value;
}

// The builder works out a constant power even if it then finds it too long to keep.
void Elaborator::charge_power(Value base, Value exponent) {
  auto number = builder_.exact(base);
  auto times = builder_.exact(exponent);
  if (!number || !times) return;
  double bits = static_cast<double>(number->bits()) * magnitude(times->to_interval<double>());
  if (bits <= Rational::max_bits)
    environment_.spend_expansion(static_cast<std::int64_t>(bits) / 256, builder_.location);
}

Value Elaborator::evaluate(const Expr& expr) {
  switch (expr.kind) {
    case Kind::Number:
      return at(expr.location).constant(*expr.number);
    case Kind::Name:
      return name(expr);
    case Kind::Negate: {
      Value operand = value(expr.operands[0]);
      return at(expr.location).neg(operand);
    }
    case Kind::Chain:
    case Kind::Power:
      return chain(expr);
    case Kind::Comparison:
    case Kind::And:
    case Kind::Or:
    case Kind::Not:
      return logical(expr);
    case Kind::Call:
      return call(expr);
    case Kind::List:
      return list(expr);
    case Kind::Index:
      return index(expr);
    case Kind::Block:
      return block(expr);
    case Kind::String:
      throw ir::Error("a string is not a number", expr.location,
                      R"(read a file with load("table.csv"))");
    case Kind::Omitted:
    case Kind::Labelled:
    case Kind::Loop:
    case Kind::Subscripts:
    case Kind::Slice:
    case Kind::Binding:
      break;
  }
  throw std::logic_error("the grammar lets this stand only inside another expression");
}

Value Elaborator::name(const Expr& expr) {
  if (auto local = scope_.find(expr.text)) return *local;
  const Global* global = environment_.find(expr.text);
  bool is_let = global && global->let;
  if (excluded_ && calls_.empty() && excluded_->contains(expr.text)) {
    bool hides_constant = is_let || expr.text == "e" || expr.text == "pi";
    if (expr.text != own_name_ || !hides_constant) {
      throw ir::Error(
          fmt::format("{} is a variable, but a constant is needed here", quote(expr.text)),
          expr.location, "regions are boxes; write a constraint after subject to");
    }
  }
  ir::Builder& builder = at(expr.location);
  if (is_let) return import(global->let);
  if (expr.text == "pi") return builder.pi();
  if (expr.text == "e") return builder.apply(ir::Elementary::Exp, builder.constant(1));
  throw not_a_value(expr, scope_, environment_);
}

// Copies each let once, after the lets that it uses. A chain of them may be too long to recurse on.
Value Elaborator::import(const std::shared_ptr<Let>& let) {
  if (auto found = imported_.find(let.get()); found != imported_.end()) return found->second;
  struct Visit {
    std::shared_ptr<Let> let;
    std::vector<Value> arguments;
  };
  std::vector<Visit> pending = {{let}};
  while (!pending.empty()) {
    auto& [current, arguments] = pending.back();
    if (defining_ && !current->is_copied) {
      defining_->uses.push_back(current);
      Value given = builder_.given({}, current->function.shape);
      if (current->is_condition) given = builder_.test(ir::Signs::Positive, given);
      imported_[current.get()] = given;
    } else if (arguments.size() < current->uses.size()) {
      std::shared_ptr<Let> used = current->uses[arguments.size()];
      if (auto found = imported_.find(used.get()); found != imported_.end()) {
        arguments.push_back(found->second);
      } else {
        pending.push_back({std::move(used)});
      }
      continue;
    } else {
      environment_.spend_expansion(std::ssize(current->function.nodes) + std::ssize(arguments),
                                   builder_.location);
      sources_.insert(current->sources.begin(), current->sources.end());
      // A let needs its value whichever branch happens to use it first.
      Value& copy = imported_[current.get()];
      const auto needs = builder_.needs_of(
          [&] { copy = builder_.inline_call(current->function, {}, arguments)[0]; });
      for (const ir::Need& need : needs) builder_.record(need.requirement);
    }
    pending.pop_back();
  }
  return imported_[let.get()];
}

Value Elaborator::chain(const Expr& expr) {
  Value result = value(expr.operands[0]);
  for (const Expr& operand : std::span(expr.operands).subspan(1)) {
    Value right = value(operand);
    ir::Builder& builder = at(operand.joiner_location);
    if (operand.joiner == "^") charge_power(result, right);
    result = charged(
        operand.joiner == "@"
            ? tensors::matmul(builder, result, right)
            : tensors::broadcasting(builder, operation_of(operand.joiner[0]), result, right));
  }
  return result;
}

Value Elaborator::call(const Expr& expr) {
  Callee callee = resolve_call(expr, scope_, environment_);
  if (callee.builtin) return call_builtin(*callee.builtin, expr, callee.arguments, *this);
  std::vector<Value> arguments;
  arguments.reserve(callee.arguments.size());
  for (const Expr* argument : callee.arguments) arguments.push_back(value_or_condition(*argument));
  if (!calls_.empty()) return inline_def(*callee.def, arguments, expr);
  try {
    return inline_def(*callee.def, arguments, expr);
  } catch (const ir::Error& error) {
    throw with_callers(error);
  }
}

Value Elaborator::inline_def(const Global& def, std::span<const Value> arguments,
                             const Expr& call) {
  if (!running_.insert(&def).second) throw recursive_call(call);
  sources_.insert(def.source);
  calls_.push_back(&call);
  Scope::Mark outside = scope_.mark();
  scope_.hide_all();
  for (std::size_t i = 0; i < arguments.size(); ++i)
    scope_.bind(def.def->parameters[i].text, arguments[i]);
  Value result = value_or_condition(def.def->body);
  scope_.restore(outside);
  calls_.pop_back();
  running_.erase(&def);
  return result;
}

// Names the innermost and the outermost call. An exception has left all of them on the stack.
ir::Error Elaborator::with_callers(const ir::Error& error) const {
  auto describe = [&](const Expr& call) {
    const ir::Location& where = call.location;
    bool elsewhere = where.source != error.location.source;
    return fmt::format("in {}, called at line {}{}", quote(call.text), where.line,
                       elsewhere ? " of " + environment_.sources().find(where.source)->name : "");
  };
  std::string callers = describe(*calls_.back());
  if (calls_.size() > 1) callers += "; " + describe(*calls_.front());
  return ir::Error(fmt::format("{} ({})", error.what(), callers), error.location, error.hint);
}

void Elaborator::expand(const Expr& expr, std::vector<Value>& values) {
  if (expr.kind != Kind::Loop) return values.push_back(value(expr));
  std::int64_t start = integer(expr.operands[0], "the start of a loop");
  std::int64_t stop = integer(expr.operands[1], "the end of a loop");
  // Paying ahead refuses a huge loop at once.
  environment_.spend_expansion(
      4 * std::clamp<std::int64_t>(stop - start, 0, limits::expansion * 100), expr.location);
  Scope::Mark outside = scope_.mark();
  if (stop <= start && calls_.empty() && checked_loops_.insert(&expr).second)
    check_names(expr, scope_, environment_);
  depth_++;
  for (std::int64_t i = start; i < stop; ++i) {
    scope_.bind(expr.text, at(expr.location).constant(i));
    expand(expr.operands[2], values);
    scope_.restore(outside);
  }
  depth_--;
}

std::vector<Value> Elaborator::elements(const Expr& list) {
  std::vector<Value> values;
  for (const Expr& element : list.operands) expand(element, values);
  if (values.empty())
    throw ir::Error("this loop is empty, but a tensor has at least one element", list.location);
  return values;
}

Value Elaborator::list(const Expr& expr) {
  std::vector<Value> parts = elements(expr);
  ir::Shape shape = builder_.shape(parts[0]);
  bool all_exact = true;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const ir::Node& part = builder_.node(parts[i]);
    all_exact &= !exact_elements(part).empty();
    if (part.shape == shape) continue;
    throw ir::Error(
        fmt::format("the elements of a tensor must have one shape, but these have {} and {}",
                    ir::to_string(shape), ir::to_string(part.shape)),
        expr.operands[std::min(i, expr.operands.size() - 1)].location);
  }
  shape.insert(shape.begin(), std::ssize(parts));
  constexpr std::int64_t most_exact_elements = limits::tokens;
  if (!all_exact || ir::element_count(shape) > most_exact_elements)
    return tensors::stack(at(expr.location), parts);

  environment_.spend_expansion(ir::element_count(shape) / 2, expr.location);
  std::vector<Rational> numbers;
  for (Value part : parts) {
    std::span<const Rational> more = exact_elements(builder_.node(part));
    numbers.insert(numbers.end(), more.begin(), more.end());
  }
  return at(expr.location).tensor(ir::Data::from(std::move(numbers)), shape);
}

tensors::Subscript Elaborator::subscript(const Expr& expr) {
  if (expr.kind == Kind::Number) return {expr.location, integer(expr, "an index")};
  if (expr.kind != Kind::Slice) {
    const Value index = value(expr);
    if (!builder_.node(index).shape.empty()) return {.location = expr.location, .indices = index};
    return {expr.location,
            to_integer(exact(index, "an index", expr.location), "an index", expr.location)};
  }
  auto part = [&](const Expr& written) {
    return written.kind == Kind::Omitted ? std::nullopt
                                         : std::optional(integer(written, "an index"));
  };
  tensors::Subscript slice{expr.location,
                           {},
                           part(expr.operands[0]),
                           part(expr.operands[1]),
                           part(expr.operands[2]).value_or(1)};
  if (slice.step == 0)
    throw ir::Error("the step of a slice cannot be 0", expr.operands[2].location);
  return slice;
}

Value Elaborator::index(const Expr& expr) {
  Value result = value(expr.operands[0]);
  for (const Expr& bracket : std::span(expr.operands).subspan(1)) {
    environment_.spend_expansion(1 + std::ssize(bracket.operands), bracket.location);
    std::vector<tensors::Subscript> subscripts;
    subscripts.reserve(bracket.operands.size());
    for (const Expr& each : bracket.operands) subscripts.push_back(subscript(each));
    result = tensors::subscript(at(bracket.location), result, subscripts);
  }
  return result;
}

Value Elaborator::block(const Expr& expr) {
  Scope::Mark outside = scope_.mark();
  for (const Expr& binding : std::span(expr.operands).first(expr.operands.size() - 1)) {
    scope_.bind(binding.text, value_or_condition(binding.operands[0]));
  }
  Value result = value_or_condition(expr.operands.back());
  scope_.restore(outside);
  return result;
}

Rational Elaborator::exact(const Expr& expr, std::string_view what) {
  if (expr.kind == Kind::Number) {
    environment_.spend_expansion(1, expr.location);
    return *expr.number;
  }
  return exact(value(expr), what, expr.location);
}

Rational Elaborator::exact(Value result, std::string_view what, ir::Location where) const {
  if (auto number = builder_.exact(result)) return *number;
  ir::Shape found = builder_.shape(result);
  std::string problem = "must be an exact number, made of literals and + - * / ^";
  if (!found.empty()) problem = "must be one number, but has the shape " + ir::to_string(found);
  if (builder_.varies(result)) problem = "cannot depend on a variable";
  throw ir::Error(fmt::format("{} {}", what, problem), where);
}

std::int64_t Elaborator::integer(const Expr& expr, std::string_view what) {
  return to_integer(exact(expr, what), what, expr.location);
}

std::vector<std::int64_t> Elaborator::integers(const Expr& expr, std::string_view what) {
  const ir::Node& node = builder_.node(value(expr));
  std::span<const Rational> numbers = exact_elements(node);
  if (numbers.empty() || node.shape.size() > 1) {
    throw ir::Error(fmt::format("{} must be a constant whole number, alone or in a list", what),
                    expr.location);
  }
  if (numbers.size() > ir::limits::rank) {
    throw ir::Error(fmt::format("a tensor may have at most {} axes", ir::limits::rank),
                    expr.location);
  }
  std::vector<std::int64_t> result;
  for (const Rational& number : numbers) result.push_back(to_integer(number, what, expr.location));
  return result;
}

ir::Shape Elaborator::shape(const Expr& expr) {
  ir::Shape extents = integers(expr, "an extent");
  if (std::ranges::min(extents) > 0) return extents;
  throw ir::Error(fmt::format("the shape {} is empty, but a tensor has at least one element",
                              ir::to_string(extents)),
                  expr.location);
}

}  // namespace abound::frontend
