#include "frontend/elaborate/names.h"

#include <fmt/core.h>

#include <algorithm>

#include "api/output/words.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"

namespace abound::frontend {
namespace {

using ast::Expr;
using Kind = Expr::Kind;

bool is_value(std::string_view name, const Scope& scope, const Environment& environment) {
  if (scope.find(name)) return true;
  const Global* global = environment.find(name);
  return (global && global->let) || name == "pi" || name == "e";
}

ir::Error misused_kernel(const Expr& expr) {
  return ir::Error(
      fmt::format("{} is a kernel, and has no place in an expression", quote(expr.text)),
      expr.location, "run it with call NAME for x in [a, b]");
}

ir::Error not_a_function(const Expr& call, const Scope& scope, const Environment& environment) {
  const Global* global = environment.find(call.text);
  if (global && global->kernel) return misused_kernel(call);
  if (is_value(call.text, scope, environment)) {
    return ir::Error(fmt::format("{} is a value, not a function", quote(call.text)), call.location,
                     "a product needs a *, as in a*(x + 1), and an element is written a[0]");
  }
  std::vector<std::string_view> candidates;
  for (const Builtin& builtin : builtins()) candidates.push_back(builtin.name);
  for (const auto& [name, each] : environment.globals()) {
    if (each.def) candidates.push_back(name);
  }
  std::string hint = usual_spelling(call.text);
  if (hint.empty()) hint = did_you_mean(call.text, candidates);
  return ir::Error(fmt::format("there is no function {}", quote(call.text)), call.location, hint);
}

ir::Error wrong_count(const Expr& call, Words parameters, std::size_t required, bool unlimited) {
  std::string range = api::counted(parameters.size(), "arguments");
  if (required < parameters.size()) range = fmt::format("{} to {}", required, range);
  if (unlimited) range = "at least " + api::counted(required, "arguments");
  std::string form;
  for (std::string_view parameter : parameters) (form += form.empty() ? "" : ", ") += parameter;
  form = fmt::format("{}({})", call.text, form);
  std::string hint = "the form is " + quote(form);
  if (call.text == "log") hint = "for another base, write log(x)/log(b)";
  return ir::Error(
      fmt::format("{} takes {}, but is given {}", quote(call.text), range, call.operands.size()),
      call.location, hint);
}

ir::Error unknown_label(const Expr& call, const Expr& argument, Words parameters) {
  std::string hint = did_you_mean(argument.text, parameters);
  if (call.text == "where" && &argument == call.operands.data()) hint = "to compare, write ==";
  if (hint.empty() && parameters.size() < 10) hint = "it has " + join(parameters, "and");
  return ir::Error(fmt::format("{} has no parameter {}", quote(call.text), quote(argument.text)),
                   argument.location, hint);
}

// Pairs arguments with parameters, by position or by label. From position `repeated` on, if there
// is one, the arguments without labels come after all the parameters.
std::vector<const Expr*> match(const Expr& call, Words parameters, std::size_t required,
                               std::optional<std::size_t> repeated = {}) {
  std::size_t count = call.operands.size();
  if (count < required || (count > parameters.size() && !repeated)) {
    throw wrong_count(call, parameters, required, repeated.has_value());
  }
  std::vector<const Expr*> arguments(parameters.size());
  std::map<std::string_view, std::size_t> positions;
  auto position_of = [&](const Expr& argument) {
    for (std::size_t i = positions.size(); i < parameters.size(); ++i) positions[parameters[i]] = i;
    if (!positions.contains(argument.text)) throw unknown_label(call, argument, parameters);
    return positions[argument.text];
  };
  for (std::size_t i = 0; i < count; ++i) {
    const Expr& argument = call.operands[i];
    bool labelled = argument.kind == Kind::Labelled;
    if (!labelled && repeated && i >= *repeated) {
      arguments.push_back(&argument);
      continue;
    }
    std::size_t position = labelled ? position_of(argument) : i;
    if (arguments[position]) {
      throw ir::Error(fmt::format("the argument {} is given twice", quote(parameters[position])),
                      argument.location);
    }
    arguments[position] = labelled ? &argument.operands[0] : &argument;
  }
  for (std::size_t i = 0; i < required; ++i) {
    if (arguments[i]) continue;
    throw ir::Error(
        fmt::format("the argument {} of {} is missing", quote(parameters[i]), quote(call.text)),
        call.location);
  }
  return arguments;
}

// Whether `name` is two known names run together, and if so their product.
std::string as_product(std::string_view name, Words known) {
  auto is_known = [&](std::string_view part) {
    return std::ranges::find(known, part) != known.end();
  };
  constexpr std::size_t longest = 8;
  for (std::size_t cut = 1; cut < name.size() && name.size() <= longest; ++cut) {
    if (is_known(name.substr(0, cut)) && is_known(name.substr(cut))) {
      return fmt::format("for a product, write {}*{}", name.substr(0, cut), name.substr(cut));
    }
  }
  return {};
}

}  // namespace

ir::Error not_a_value(const Expr& name, const Scope& scope, const Environment& environment) {
  const Global* global = environment.find(name.text);
  if (global && global->kernel) return misused_kernel(name);
  if (global || find_builtin(name.text)) {
    return ir::Error(fmt::format("{} is a function, and needs its arguments", quote(name.text)),
                     name.location,
                     fmt::format("write {}", quote(fmt::format("{}(...)", name.text))));
  }
  if (name.text == "inf") {
    return ir::Error("'inf' is not a number, and may only stand as an end of a region",
                     name.location);
  }
  std::vector<std::string_view> candidates = scope.names();
  candidates.insert(candidates.end(), std::begin(constant_names), std::end(constant_names));
  for (const auto& [known, each] : environment.globals()) {
    if (each.let) candidates.push_back(known);
  }
  std::string hint = usual_spelling(name.text);
  if (hint.empty()) hint = did_you_mean(name.text, candidates);
  if (hint.empty()) hint = as_product(name.text, candidates);
  if (hint.empty()) hint = "define it with let before this point, or make it a variable after for";
  return ir::Error(fmt::format("{} is not defined", quote(name.text)), name.location, hint);
}

ir::Error recursive_call(const Expr& call) {
  return ir::Error(
      fmt::format("{} calls itself, but functions cannot be recursive", quote(call.text)),
      call.location, "repeat with sum(... for i in 0:n) or prod(... for i in 0:n)");
}

Callee resolve_call(const Expr& call, const Scope& scope, const Environment& environment) {
  Callee callee{.def = environment.find(call.text)};
  if (callee.def && !callee.def->def) callee.def = nullptr;
  if (!callee.def) callee.builtin = find_builtin(call.text);
  if (!callee.def && !callee.builtin) throw not_a_function(call, scope, environment);

  if (call.operands.size() == 1 && call.operands[0].kind == Kind::Loop) {
    if (!callee.builtin || !callee.builtin->takes_loop) {
      throw ir::Error(fmt::format("{} cannot take a loop", quote(call.text)), call.location,
                      "sum, prod, mean, min and max can; [... for i in 0:n] makes a tensor");
    }
    callee.arguments = {&call.operands[0]};
  } else if (const Builtin* builtin = callee.builtin) {
    callee.arguments = match(call, builtin->parameters, builtin->required, builtin->repeated);
  } else {
    std::vector<std::string_view> parameters;
    parameters.reserve(callee.def->def->parameters.size());
    for (const ast::Word& parameter : callee.def->def->parameters)
      parameters.push_back(parameter.text);
    callee.arguments = match(call, parameters, parameters.size());
  }
  return callee;
}

void check_names(const Expr& expr, Scope& scope, const Environment& environment,
                 std::string_view owner) {
  auto check = [&](const Expr& part) { check_names(part, scope, environment, owner); };
  Scope::Mark outside = scope.mark();
  switch (expr.kind) {
    case Kind::Name:
      if (!is_value(expr.text, scope, environment)) throw not_a_value(expr, scope, environment);
      return;
    case Kind::Call: {
      if (expr.text == owner) throw recursive_call(expr);
      Callee callee = resolve_call(expr, scope, environment);
      for (const Expr* argument : callee.arguments) {
        if (argument && !(callee.builtin && as_truth(*argument))) check(*argument);
      }
      return;
    }
    case Kind::Binding:
      check(expr.operands[0]);
      return scope.bind(expr.text, ir::no_value);
    case Kind::Loop:
      check(expr.operands[0]);
      check(expr.operands[1]);
      scope.bind(expr.text, ir::no_value);
      check(expr.operands[2]);
      break;
    case Kind::Omitted:
    case Kind::Number:
    case Kind::String:
    case Kind::Negate:
    case Kind::Chain:
    case Kind::Power:
    case Kind::Comparison:
    case Kind::And:
    case Kind::Or:
    case Kind::Not:
    case Kind::Labelled:
    case Kind::List:
    case Kind::Index:
    case Kind::Subscripts:
    case Kind::Slice:
    case Kind::Block:
      std::ranges::for_each(expr.operands, check);
  }
  scope.restore(outside);
}

}  // namespace abound::frontend
