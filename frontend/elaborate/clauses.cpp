#include "frontend/elaborate/clauses.h"

#include <fmt/core.h>

#include <set>

#include "frontend/text/encoding.h"

namespace abound::frontend {
namespace {

using enum QueryKind;
using Role = ast::Variable::Role;

Role role_in(QueryKind query) {
  if (query == Kernel) return Role::Plain;
  if (query == Jensen) return Role::Distributed;
  return query == Descend ? Role::From : Role::In;
}

std::string form_of(QueryKind query) {
  switch (query) {
    case Kernel:
      return "write kernel NAME = bound EXPRESSION for x, w[3] given a";
    case Call:
      return "write call NAME for x in [a, b] given c = VALUE";
    case Prove:
      return "write prove A <= B for x in [a, b]";
    case Jensen:
      return "write jensen EXPRESSION for x ~ uniform(a, b)";
    case Descend:
      return "write descend EXPRESSION for x from START";
    case Print:
      return "print takes a constant; for a function, write bound or range";
    default:
      return fmt::format("write {} EXPRESSION for x in [a, b]", keyword(query));
  }
}

void check_comparisons(const ast::Statement& statement) {
  const ast::Claim& subject = statement.subject;
  if (statement.query == Prove && subject.relations.empty()) {
    throw ir::Error("prove needs an inequality", statement.body().location, form_of(Prove));
  }
  if (statement.query != Prove && !subject.relations.empty()) {
    throw ir::Error(
        fmt::format("{} takes an expression, not an inequality", keyword(statement.query)),
        subject.relations[0].location, form_of(Prove));
  }
  for (const ast::Claim& constraint : statement.constraints) {
    ir::Location where = constraint.sides[0].location;
    if (statement.query != Minimize && statement.query != Maximize) {
      throw ir::Error("only minimize and maximize take constraints", where);
    }
    if (constraint.relations.empty())
      throw ir::Error("a constraint is an inequality", where, "write subject to A <= B");
  }
}

void check_variables(const ast::Statement& statement) {
  QueryKind query = statement.query;
  if (query == Print && !statement.variables.empty()) {
    throw ir::Error("print has no variables", statement.variables[0].name.location, form_of(query));
  }
  if (query != Print && statement.variables.empty()) {
    throw ir::Error(fmt::format("{} needs its variables, after the word for", keyword(query)),
                    statement.location, form_of(query));
  }
  if (query == Jensen && (statement.variables.size() > 1 || statement.variables[0].shape)) {
    throw ir::Error("jensen takes one scalar variable", statement.variables.back().name.location);
  }
  for (const ast::Variable& variable : statement.variables) {
    if (variable.role == Role::Assigned && &variable != statement.variables.data()) {
      throw ir::Error(
          fmt::format("{} is given a value among the variables", quote(variable.name.text)),
          variable.name.location, "options follow the word with");
    }
    if (variable.role != role_in(query)) {
      constexpr const char* needs[] = {"stands alone in a kernel", "needs a region",
                                       "needs a start", "needs a distribution"};
      throw ir::Error(
          fmt::format("the variable {} {}", quote(variable.name.text), needs[int(role_in(query))]),
          variable.name.location, form_of(query));
    }
    if (variable.values.size() == 3 && query != Bound && query != Call) {
      throw ir::Error(fmt::format("{} takes no center", keyword(query)),
                      variable.values[2].location, "only bound and call take at");
    }
  }
}

void check_given(const ast::Statement& statement) {
  for (const ast::Variable& parameter : statement.given) {
    ir::Location where = parameter.name.location;
    if (statement.query != Kernel && statement.query != Call) {
      throw ir::Error("only kernel and call take given parameters", where,
                      "define a constant with let");
    }
    bool is_call = statement.query == Call;
    if (parameter.role != (is_call ? Role::Assigned : Role::Plain)) {
      throw ir::Error(fmt::format("the parameter {} {}", quote(parameter.name.text),
                                  is_call ? "needs a value" : "gets its value in a call"),
                      where, form_of(statement.query));
    }
  }
}

}  // namespace

void check_clauses(const ast::Statement& statement) {
  check_comparisons(statement);
  check_variables(statement);
  check_given(statement);
  std::set<std::string_view> seen;
  for (const auto* list : {&statement.variables, &statement.given}) {
    for (const ast::Variable& each : *list) {
      if (seen.insert(each.name.text).second) continue;
      throw ir::Error(fmt::format("{} is named twice", quote(each.name.text)), each.name.location);
    }
  }
}

}  // namespace abound::frontend
