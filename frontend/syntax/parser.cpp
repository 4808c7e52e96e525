#include "frontend/syntax/parser.h"

#include <fmt/core.h>

#include "api/catalog.h"
#include "frontend/limits.h"
#include "frontend/syntax/lexer.h"
#include "frontend/syntax/mistakes.h"
#include "frontend/text/encoding.h"

namespace abound::frontend {
namespace {

using antlr4::Token;
using antlr4::tree::TerminalNode;
using ast::Expr;
using Kind = Expr::Kind;

// Turns the first syntax error into an ir::Error. Nothing is recovered.
class StopAtMistake : public antlr4::DefaultErrorStrategy {
 public:
  explicit StopAtMistake(const StatementLexer& lexer) : lexer_(lexer) {}

  void sync(antlr4::Parser* /*parser*/) override {}
  Token* recoverInline(antlr4::Parser* parser) override { throw mistake(*parser); }
  void reportError(antlr4::Parser* parser, const antlr4::RecognitionException& /*cause*/) override {
    throw mistake(*parser);
  }

 private:
  static Lexeme::Kind kind_of(std::size_t type) {
    if (type == Token::EOF) return Lexeme::Kind::End;
    if (type == Grammar::NAME || type == Grammar::LABEL) return Lexeme::Kind::Name;
    if (type == Grammar::NUMBER) return Lexeme::Kind::Number;
    bool is_keyword = type == Grammar::IN || (type >= Grammar::LET && type <= Grammar::NOT);
    return is_keyword ? Lexeme::Kind::Keyword : Lexeme::Kind::Other;
  }

  // An optional part that cannot start here is no mistake in itself: what has to follow it is
  // missing. So the tokens that end things come first.
  static Wanted wanted_by(antlr4::Parser& parser) {
    constexpr std::pair<std::size_t, Wanted> wants[] = {
        {Grammar::NUMBER, Wanted::Expression},
        {Token::EOF, Wanted::End},
        {Grammar::CLOSE_SQUARE, Wanted::CloseSquare},
        {Grammar::CLOSE_ROUND, Wanted::CloseRound},
        {Grammar::CLOSE_CURLY, Wanted::CloseCurly},
        {Grammar::END, Wanted::End},
        {Grammar::COMMA, Wanted::Comma},
        {Grammar::COLON, Wanted::Colon},
        {Grammar::NAME, Wanted::Name},
        {Grammar::QUERY, Wanted::Bound},
        {Grammar::TO, Wanted::To},
        {Grammar::IN, Wanted::In},
        {Grammar::ASSIGN, Wanted::Assign},
        {Grammar::OPEN_SQUARE, Wanted::OpenSquare},
        {Grammar::OPEN_ROUND, Wanted::OpenRound},
    };
    antlr4::misc::IntervalSet expected = parser.getExpectedTokens();
    for (auto [type, wanted] : wants) {
      if (expected.contains(type)) return wanted;
    }
    return Wanted::End;
  }

  ir::Error mistake(antlr4::Parser& parser) const {
    antlr4::TokenStream& tokens = *parser.getTokenStream();
    std::vector<Lexeme> lexemes;
    lexemes.reserve(tokens.size());
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      lexemes.push_back({lexer_.word(*tokens.get(i)), kind_of(tokens.get(i)->getType())});
    }
    return unexpected_token(lexemes, parser.getCurrentToken()->getTokenIndex(), wanted_by(parser));
  }

  const StatementLexer& lexer_;
};

// Refuses to recurse past the limit on nesting.
class ShallowParser : public Grammar {
 public:
  ShallowParser(antlr4::TokenStream& tokens, const StatementLexer& lexer)
      : Grammar(&tokens), lexer_(lexer) {
    setErrorHandler(std::make_shared<StopAtMistake>(lexer));
    getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
        antlr4::atn::PredictionMode::SLL);
  }

  void enterRule(antlr4::ParserRuleContext* context, std::size_t state, std::size_t rule) override {
    if (nests(rule)) descend_to(context);
    Grammar::enterRule(context, state, rule);
  }

 private:
  // Every cycle of the grammar goes through one of these.
  static bool nests(std::size_t rule) { return rule == RuleFactor || rule == RuleLoop; }

  void descend_to(antlr4::RuleContext* context) {
    antlr4::RuleContext* outer = getContext();
    while (outer && !nests(outer->getRuleIndex()))
      outer = static_cast<antlr4::RuleContext*>(outer->parent);
    while (!levels_.empty() && levels_.back() != outer) levels_.pop_back();
    if (levels_.size() > limits::nesting) {
      throw ir::Error(
          fmt::format("this is nested deeper than the limit of {} levels", limits::nesting),
          lexer_.word(*getCurrentToken()).location, "name the inner parts with let");
    }
    levels_.push_back(context);
  }

  const StatementLexer& lexer_;
  std::vector<const antlr4::RuleContext*> levels_;
};

// The generated accessors search the children with dynamic_cast. The rules that make up the bulk of
// a program are read by position instead.
template <class Context>
Context& child(const antlr4::ParserRuleContext& context, std::size_t index) {
  return *static_cast<Context*>(context.children[index]);
}

const Token& token_at(const antlr4::ParserRuleContext& context, std::size_t index) {
  return *child<TerminalNode>(context, index).getSymbol();
}

class TreeReader {
 public:
  explicit TreeReader(const StatementLexer& lexer) : lexer_(lexer) {}

  ast::Statement read(Grammar::StatementContext& context) {
    auto& whole = child<antlr4::ParserRuleContext>(context, 0);
    ast::Statement statement{.location = place(whole), .text = text(whole)};
    Grammar::ConditionContext* body = context.condition();
    if (auto* query = context.query()) {
      read(*query, statement);
      return statement;
    }
    if (auto* binding = context.binding()) {
      statement.kind = ast::Statement::Kind::Let;
      statement.name = word(binding->NAME());
      body = binding->condition();
    } else if (auto* definition = context.definition()) {
      statement.kind = ast::Statement::Kind::Def;
      for (TerminalNode* name : definition->NAME()) statement.parameters.push_back(word(name));
      statement.name = statement.parameters.front();
      statement.parameters.erase(statement.parameters.begin());
      body = definition->condition();
    }
    statement.query = api::find_query_form("print");
    statement.body = read(*body);
    statement.subject_text = text(*body);
    return statement;
  }

 private:
  ast::Word word(TerminalNode* node) const { return lexer_.word(*node->getSymbol()); }
  ir::Location place(const antlr4::ParserRuleContext& context) const {
    return lexer_.word(*context.start).location;
  }
  std::string_view text(const antlr4::ParserRuleContext& context) const {
    return lexer_.text_between(*context.start, *context.stop);
  }

  template <class Context>
  auto read_all(const std::vector<Context*>& contexts) {
    std::vector<decltype(read(*contexts[0]))> parts;
    parts.reserve(contexts.size());
    for (Context* context : contexts) parts.push_back(read(*context));
    return parts;
  }

  template <class... Operands>
  static Expr node(Kind kind, const ast::Word& word, Operands... operands) {
    Expr expr{kind, word.location, word.text};
    expr.operands.reserve(sizeof...(operands));
    (expr.operands.push_back(std::move(operands)), ...);
    return expr;
  }

  void read(Grammar::QueryContext& context, ast::Statement& statement) {
    statement.kind = ast::Statement::Kind::Query;
    statement.query = api::find_query_form(lexer_.word(*context.start).text);
    if (context.NAME()) statement.name = word(context.NAME());
    const std::vector<Grammar::ConditionContext*> subjects = context.condition();
    statement.body = read(*subjects[0]);
    for (std::size_t i = 1; i < subjects.size(); ++i)
      statement.further_equations.push_back(read(*subjects[i]));
    statement.subject_text = lexer_.text_between(*subjects[0]->start, *subjects.back()->stop);
    if (context.over) statement.variables = read_all(context.over->variable());
    if (Grammar::ConstraintsContext* clause = context.constraints()) {
      statement.constraints = read_all(clause->condition());
      statement.constraints_text = lexer_.text_between(*clause->condition(0)->start, *clause->stop);
    }
    if (context.given) statement.given = read_all(context.given->variable());
    if (context.settings()) statement.settings = read_all(context.settings()->setting());
  }

  ast::Setting read(Grammar::SettingContext& context) {
    return {word(context.NAME()), read(*context.expression())};
  }

  ast::Variable read(Grammar::VariableContext& context) {
    using Role = ast::Variable::Role;
    ast::Variable variable{word(context.NAME())};
    if (context.list()) variable.shape = read(*context.list());
    if (context.region()) {
      variable.role = Role::In;
      variable.values = read_all(context.region()->expression());
      variable.lacks_lo = context.region()->OPEN_ROUND() != nullptr;
      variable.lacks_hi = context.region()->CLOSE_ROUND() != nullptr;
    } else if (context.role) {
      variable.role = Role::Assigned;
      if (context.FROM()) variable.role = Role::From;
      if (context.TILDE()) variable.role = Role::Distributed;
      variable.values.push_back(read(*context.expression()));
    }
    return variable;
  }

  // In its one ASCII spelling.
  std::string_view symbol_of(const Token& joiner) const {
    constexpr std::pair<std::size_t, std::string_view> operators[] = {
        {Grammar::PLUS, "+"},        {Grammar::MINUS, "-"},  {Grammar::TIMES, "*"},
        {Grammar::DIVIDE, "/"},      {Grammar::MATMUL, "@"}, {Grammar::POWER, "^"},
        {Grammar::SUPERSCRIPT, "^"}, {Grammar::AND, "and"},  {Grammar::OR, "or"}};
    for (auto [type, symbol] : operators) {
      if (type == joiner.getType()) return symbol;
    }
    const std::string plain = plain_text(lexer_.word(joiner).text);
    if (const auto signs = ir::find_signs(plain)) return ir::symbol_of(*signs);
    return plain == "≠" ? "!=" : plain == "≤" ? "<=" : ">=";
  }

  Expr joined(const Token& joiner, Expr operand) const {
    operand.joiner = symbol_of(joiner);
    operand.joiner_location = lexer_.word(joiner).location;
    return operand;
  }

  // Of the children from `first` on.
  template <class Operand>
  Expr read_chain(Kind kind, const antlr4::ParserRuleContext& context, std::size_t first = 0) {
    auto& leading = child<Operand>(context, first);
    if (context.children.size() == first + 1) return read(leading);
    Expr chain{kind, place(leading)};
    chain.operands.reserve(context.children.size() / 2 + 1);
    chain.operands.push_back(read(leading));
    for (std::size_t i = first + 1; i < context.children.size(); i += 2) {
      chain.operands.push_back(joined(token_at(context, i), read(child<Operand>(context, i + 1))));
    }
    return chain;
  }
  Expr read(Grammar::ConditionContext& context) {
    return read_chain<Grammar::ConjunctionContext>(Kind::Or, context);
  }
  Expr read(Grammar::ConjunctionContext& context) {
    return read_chain<Grammar::ComparisonContext>(Kind::And, context);
  }
  Expr read(Grammar::ComparisonContext& context) {
    const std::size_t negations =
        context.start->getType() == Grammar::NOT ? context.NOT().size() : 0;
    Expr result = read_chain<Grammar::ExpressionContext>(Kind::Comparison, context, negations);
    // However many there are, one or two say the same.
    for (std::size_t left = negations == 0 ? 0 : 2 - negations % 2; left > 0; --left) {
      result = node(Kind::Not, {{}, place(context)}, std::move(result));
    }
    return result;
  }
  Expr read(Grammar::ExpressionContext& context) {
    return read_chain<Grammar::TermContext>(Kind::Chain, context);
  }
  Expr read(Grammar::TermContext& context) {
    return read_chain<Grammar::FactorContext>(Kind::Chain, context);
  }

  Expr read(Grammar::FactorContext& context) {
    std::size_t first = context.start->getType();
    if (first == Grammar::PLUS) return read(*context.factor());
    ast::Word start{{}, place(context)};
    if (first == Grammar::MINUS) return node(Kind::Negate, start, read(*context.factor()));

    Expr value = read(child<Grammar::PrimaryContext>(context, 0));
    if (context.children.size() == 1) return value;
    if (context.subscripts(0)) {
      value = node(Kind::Index, start, std::move(value));
      for (auto* subscripts : context.subscripts()) {
        value.operands.push_back(
            {Kind::Subscripts, place(*subscripts), {}, read_all(subscripts->subscript())});
      }
    }
    if (TerminalNode* caret = context.POWER()) {
      return node(Kind::Power, start, std::move(value),
                  joined(*caret->getSymbol(), read(*context.factor())));
    }
    if (TerminalNode* raised = context.SUPERSCRIPT()) {
      return node(Kind::Power, start, std::move(value),
                  joined(*raised->getSymbol(), superscript(word(raised))));
    }
    return value;
  }

  Expr read(Grammar::PrimaryContext& context) {
    ast::Word first = lexer_.word(*context.start);
    switch (context.start->getType()) {
      case Grammar::NUMBER:
        return number(plain_text(first.text), first);
      case Grammar::STRING:
        return string(first);
      case Grammar::NAME:
        if (context.children.size() == 1) return node(Kind::Name, first);
        return {Kind::Call, first.location, first.text, read(*context.arguments())};
      case Grammar::OPEN_SQUARE:
        return read(*context.list());
      case Grammar::OPEN_CURLY:
        return read(*context.block());
      default:
        return read(child<Grammar::ConditionContext>(context, 1));
    }
  }

  Expr number(std::string digits, const ast::Word& word) {
    std::erase(digits, '_');
    Expr expr = node(Kind::Number, word);
    expr.number = ir::Rational::parse(digits);
    if (!expr.number) {
      throw ir::Error(fmt::format("the number {} is past the limit of {} bits for an exact value",
                                  quote(word.text), ir::Rational::max_bits),
                      word.location);
    }
    literal_bits_ += expr.number->bits();
    if (literal_bits_ <= limits::literal_bits) return expr;
    throw ir::Error(fmt::format("the numbers up to here are past the limit of {} bits in one file",
                                limits::literal_bits),
                    word.location);
  }

  Expr superscript(const ast::Word& word) {
    std::string digits;
    for (std::string_view rest = word.text; !rest.empty();) {
      auto [code, size] = first_character(rest);
      digits += "-0123456789"[std::u32string_view(U"⁻⁰¹²³⁴⁵⁶⁷⁸⁹").find(code)];
      rest.remove_prefix(size);
    }
    return number(digits, word);
  }

  // The quotes may be typographic ones, of several bytes.
  static Expr string(ast::Word word) {
    word.text.remove_prefix(first_character(word.text).size);
    while (!api::starts_character(word.text.back())) word.text.remove_suffix(1);
    word.text.remove_suffix(1);
    return node(Kind::String, word);
  }

  std::vector<Expr> looped(std::vector<Expr> elements, Grammar::LoopContext* loop) {
    if (!loop) return elements;
    elements = looped(std::move(elements), loop->loop());
    elements[0] = node(Kind::Loop, word(loop->NAME()), read(*loop->expression(0)),
                       read(*loop->expression(1)), std::move(elements[0]));
    return elements;
  }

  std::vector<Expr> read(Grammar::ArgumentsContext& context) {
    std::vector<Expr> arguments = read_all(context.argument());
    if (context.loop() && arguments[0].kind == Kind::Labelled) {
      throw ir::Error("what a loop repeats cannot have a label", arguments[0].location);
    }
    return looped(std::move(arguments), context.loop());
  }

  Expr read(Grammar::ArgumentContext& context) {
    if (context.children.size() == 1) return read(child<Grammar::ConditionContext>(context, 0));
    return node(Kind::Labelled, word(context.LABEL()), read(*context.condition()));
  }

  Expr read(Grammar::ListContext& context) {
    return {Kind::List, place(context), {}, looped(read_all(context.expression()), context.loop())};
  }

  Expr read(Grammar::BindingContext& context) {
    return node(Kind::Binding, word(context.NAME()), read(*context.condition()));
  }

  Expr read(Grammar::BlockContext& context) {
    Expr block{Kind::Block, place(context), {}, read_all(context.binding())};
    block.operands.push_back(read(*context.condition()));
    return block;
  }

  Expr read(Grammar::SubscriptContext& context) {
    auto part = [&](Grammar::ExpressionContext* given) { return given ? read(*given) : Expr{}; };
    Grammar::SliceContext* slice = context.slice();
    if (!slice) return read(*context.expression());
    return node(Kind::Slice, {{}, place(context)}, part(context.expression()), part(slice->upto),
                part(slice->step));
  }

  const StatementLexer& lexer_;
  std::size_t literal_bits_ = 0;
};

ast::Statement parse_statement(Tokens tokens, const StatementLexer& lexer, TreeReader& reader,
                               bool bare_expressions) {
  antlr4::ListTokenSource list(std::move(tokens));
  antlr4::BufferedTokenStream stream(&list);
  stream.fill();
  ShallowParser parser(stream, lexer);
  Grammar::StatementContext& tree = *parser.statement();
  if (tree.condition() && !bare_expressions) throw not_a_statement(lexer.word(*tree.start));
  return reader.read(tree);
}

}  // namespace

void parse(const Source& source, const Dialect& dialect,
           const std::function<void(ast::Statement)>& take) {
  if (source.text.size() > limits::source_bytes) {
    throw ir::Error(
        fmt::format("this program is longer than the limit of {} MiB", limits::source_bytes >> 20),
        {source.id, source.first_line, 1}, "keep data in a file, and read it with load(...)");
  }
  StatementLexer lexer(source, dialect.defines_not);
  TreeReader reader(lexer);
  for (std::size_t count = 0;; ++count) {
    Tokens tokens = lexer.next_statement();
    if (tokens.empty()) return;
    if (count == limits::statements) {
      throw ir::Error(
          fmt::format("this program has more than the limit of {} statements", limits::statements),
          lexer.word(*tokens.front()).location);
    }
    take(parse_statement(std::move(tokens), lexer, reader, dialect.has_bare_expressions));
  }
}

}  // namespace abound::frontend
