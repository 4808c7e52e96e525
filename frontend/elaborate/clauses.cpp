#include "frontend/elaborate/clauses.h"

#include <fmt/core.h>

#include <set>

#include "api/catalog.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"

namespace abound::frontend {
namespace {

using api::QueryForm;
using Role = ast::Variable::Role;
using Variables = QueryForm::Variables;

Role role_in(const QueryForm& form) {
  if (form.variables == Variables::Names) return Role::Plain;
  if (form.variables == Variables::Distribution) return Role::Distributed;
  return form.variables == Variables::Starts ? Role::From : Role::In;
}

// "only bound and call take " + what.
template <class Takes>
std::string only_those(Takes takes, std::string_view what) {
  std::vector<std::string_view> keywords;
  for (const QueryForm& form : api::query_forms()) {
    if (takes(form)) keywords.push_back(form.keyword);
  }
  return fmt::format("only {} take {}", join(keywords, "and"), what);
}

void check_conditions(const ast::Statement& statement) {
  const QueryForm& form = *statement.query;
  const ast::Expr& body = statement.body;
  const bool takes_conditions =
      form.subject == QueryForm::Subject::Claim || form.subject == QueryForm::Subject::Equations;
  if (!takes_conditions && body.kind == ast::Expr::Kind::Comparison) {
    throw ir::Error(fmt::format("{} takes an expression, not a comparison", form.keyword),
                    body.operands[1].joiner_location,
                    std::string(api::find_query_form("prove")->usage));
  }
  if (!form.takes_constraints && !statement.constraints.empty()) {
    throw ir::Error(only_those(std::mem_fn(&QueryForm::takes_constraints), "constraints"),
                    statement.constraints[0].location);
  }
}

void check_variables(const ast::Statement& statement) {
  const QueryForm& form = *statement.query;
  const std::string usage(form.usage);
  if (form.variables == Variables::None && !statement.variables.empty()) {
    throw ir::Error(fmt::format("{} has no variables", form.keyword),
                    statement.variables[0].name.location, usage);
  }
  if (form.needs_variables() && statement.variables.empty()) {
    throw ir::Error(fmt::format("{} needs its variables, after the word for", form.keyword),
                    statement.location, usage);
  }
  if (form.variables == Variables::Distribution &&
      (statement.variables.size() > 1 || statement.variables[0].shape)) {
    throw ir::Error(fmt::format("{} takes one scalar variable", form.keyword),
                    statement.variables.back().name.location);
  }
  auto takes_center = [](const QueryForm& each) {
    return each.variables == Variables::CenteredRegions;
  };
  for (const ast::Variable& variable : statement.variables) {
    if (variable.role == Role::Assigned && &variable != statement.variables.data()) {
      throw ir::Error(
          fmt::format("{} is given a value among the variables", quote(variable.name.text)),
          variable.name.location, "options follow the word with");
    }
    if (variable.role != role_in(form)) {
      constexpr const char* needs[] = {"stands alone in a kernel", "needs a region",
                                       "needs a start", "needs a distribution"};
      throw ir::Error(
          fmt::format("the variable {} {}", quote(variable.name.text), needs[int(role_in(form))]),
          variable.name.location, usage);
    }
    if (variable.values.size() == 3 && !takes_center(form)) {
      throw ir::Error(fmt::format("{} takes no center", form.keyword), variable.values[2].location,
                      only_those(takes_center, "at"));
    }
  }
}

void check_given(const ast::Statement& statement) {
  const QueryForm& form = *statement.query;
  auto takes_given = [](const QueryForm& each) { return each.given != QueryForm::Given::None; };
  for (const ast::Variable& parameter : statement.given) {
    ir::Location where = parameter.name.location;
    if (!takes_given(form)) {
      throw ir::Error(only_those(takes_given, "given parameters"), where,
                      "define a constant with let");
    }
    bool needs_value = form.given == QueryForm::Given::Values;
    if (parameter.role != (needs_value ? Role::Assigned : Role::Plain)) {
      throw ir::Error(fmt::format("the parameter {} {}", quote(parameter.name.text),
                                  needs_value ? "needs a value" : "gets its value in a call"),
                      where, std::string(form.usage));
    }
  }
}

}  // namespace

void check_clauses(const ast::Statement& statement) {
  check_conditions(statement);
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
