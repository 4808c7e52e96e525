#include "frontend/syntax/ast.h"

#include <fmt/core.h>

#include "api/catalog.h"
#include "frontend/text/encoding.h"

namespace abound::frontend::ast {
namespace {

class Printer {
 public:
  std::string text;

  void print(const Statement& statement) {
    constexpr const char* heads[] = {"let", "def", "", "expression"};
    bool is_query = statement.kind == Statement::Kind::Query;
    text += fmt::format("{}:{} {}", statement.location.line, statement.location.column,
                        is_query ? statement.query->keyword : heads[int(statement.kind)]);
    if (!statement.name.text.empty()) word(statement.name.text);
    for (const Word& parameter : statement.parameters) word(parameter.text);
    clause("", statement.body);
    for (const Expr& equation : statement.further_equations) clause("", equation);
    for (const Variable& variable : statement.variables) clause(" for", variable);
    for (const Expr& constraint : statement.constraints) clause(" subject to", constraint);
    for (const Variable& parameter : statement.given) clause(" given", parameter);
    for (const Setting& setting : statement.settings) clause(" with", setting);
    text += '\n';
  }

 private:
  void word(std::string_view spelling) { (text += ' ') += printable(spelling); }

  template <class Part>
  void clause(std::string_view head, const Part& part) {
    (text += "\n ") += head;
    print(part);
  }

  void print(const Variable& variable) {
    constexpr const char* roles[] = {"", " in", " from", " ~", " ="};
    word(variable.name.text);
    if (variable.shape) print(*variable.shape);
    text += roles[int(variable.role)];
    for (std::size_t i = 0; i < variable.values.size(); ++i) {
      if (i == 2) word("at");
      if (i < 2 && (i == 0 ? variable.lacks_lo : variable.lacks_hi)) word("open");
      print(variable.values[i]);
    }
  }

  void print(const Setting& setting) {
    word(setting.name.text);
    print(setting.value);
  }

  void print(const Expr& expr) {
    switch (expr.kind) {
      case Expr::Kind::Omitted:
        return word("_");
      case Expr::Kind::Number:
        return word(expr.number->to_string());
      case Expr::Kind::String:
        return word(fmt::format("\"{}\"", expr.text));
      case Expr::Kind::Name:
        return word(expr.text);
      case Expr::Kind::Negate:
        return group("negate", expr);
      case Expr::Kind::Chain:
        return group("chain", expr);
      case Expr::Kind::Power:
        return group("power", expr);
      case Expr::Kind::Comparison:
        return group("compare", expr);
      case Expr::Kind::And:
        return group("and", expr);
      case Expr::Kind::Or:
        return group("or", expr);
      case Expr::Kind::Not:
        return group("not", expr);
      case Expr::Kind::Call:
        return group("call", expr);
      case Expr::Kind::Labelled:
        return group("label", expr);
      case Expr::Kind::List:
        return group("list", expr);
      case Expr::Kind::Loop:
        return group("for", expr);
      case Expr::Kind::Index:
        return group("index", expr);
      case Expr::Kind::Subscripts:
        return group("at", expr);
      case Expr::Kind::Slice:
        return group("slice", expr);
      case Expr::Kind::Block:
        return group("block", expr);
      case Expr::Kind::Binding:
        return group("let", expr);
    }
  }

  void group(std::string_view head, const Expr& expr) {
    (text += " (") += head;
    if (!expr.text.empty()) word(expr.text);
    for (const Expr& operand : expr.operands) {
      const bool is_mixed = expr.kind == Expr::Kind::Chain || expr.kind == Expr::Kind::Comparison;
      if (is_mixed && !operand.joiner.empty()) word(operand.joiner);
      print(operand);
    }
    text += ')';
  }
};

}  // namespace

std::string to_string(const Statement& statement) {
  Printer printer;
  printer.print(statement);
  return std::move(printer.text);
}

}  // namespace abound::frontend::ast
