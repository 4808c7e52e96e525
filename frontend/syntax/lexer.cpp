#include "frontend/syntax/lexer.h"

#include <fmt/core.h>

#include "frontend/checker.h"
#include "frontend/limits.h"
#include "frontend/syntax/keywords.h"
#include "frontend/syntax/mistakes.h"
#include "frontend/text/encoding.h"

namespace abound::frontend {
namespace {

using antlr4::Token;

bool is_letter(char32_t code) {
  constexpr std::pair<char32_t, char32_t> letters[] = {
      {0xB5, 0xB5},     {0xC0, 0x37D},      {0x386, 0x167F},    {0x1681, 0x1FFF}, {0x2032, 0x2033},
      {0x2080, 0x209C}, {0x2100, 0x214F},   {0x221E, 0x221E},   {0x2C00, 0x2DFF}, {0x3040, 0xD7FF},
      {0xF900, 0xFDFF}, {0x1D400, 0x1D7CB}, {0x20000, 0x3FFFF},
  };
  return std::ranges::any_of(letters,
                             [&](auto run) { return run.first <= code && code <= run.second; });
}

// UTF-8 text, indexed by byte. The lexer caches its decisions for ASCII alone, so all letters look
// like one to it, as do all characters that the grammar has no use for.
class Characters : public antlr4::CharStream {
 public:
  explicit Characters(std::string_view text) : text_(text) {}

  std::size_t LA(ssize_t ahead) override {
    std::size_t at = position_;
    for (; ahead > 1 && at < text_.size(); --ahead) at += first_character(text_.substr(at)).size;
    if (ahead < 1 || at >= text_.size()) return EOF;
    char32_t code = plain_form(first_character(text_.substr(at)).code);
    constexpr std::u32string_view symbols = U"≠≤≥∈⁻⁰¹²³⁴⁵⁶⁷⁸⁹";
    if (code < 0x80 || symbols.find(code) != std::u32string_view::npos) return code;
    return is_letter(code) ? 'Z' : '?';
  }
  void consume() override { position_ += first_character(text_.substr(position_)).size; }
  ssize_t mark() override { return -1; }
  void release(ssize_t /*marker*/) override {}
  std::size_t index() override { return position_; }
  void seek(std::size_t index) override { position_ = index; }
  std::size_t size() override { return text_.size(); }
  std::string getSourceName() const override { return {}; }
  std::string toString() const override { return std::string(text_); }
  std::string getText(const antlr4::misc::Interval& bytes) override {
    return std::string(text_.substr(bytes.a, bytes.length()));
  }

 private:
  std::string_view text_;
  std::size_t position_ = 0;
};

bool is_any(const Token& token, std::initializer_list<std::size_t> types) {
  return std::ranges::find(types, token.getType()) != types.end();
}

bool ends_operand(const Token& token) {
  return is_any(token, {Grammar::NAME, Grammar::NUMBER, Grammar::STRING, Grammar::SUPERSCRIPT,
                        Grammar::CLOSE_ROUND, Grammar::CLOSE_SQUARE, Grammar::CLOSE_CURLY});
}

// A lone `print` is a mistake of its own line, and does not swallow the next.
bool may_end_statement(const Token& token) {
  return ends_operand(token) || token.getType() == Grammar::QUERY;
}

bool starts_clause(std::string_view word) {
  return std::ranges::find(clause_keywords, word) != clause_keywords.end();
}

void check_length(const ast::Word& word, std::string_view noun, std::size_t limit) {
  if (word.text.size() <= limit) return;
  throw ir::Error(fmt::format("this {} is longer than the limit of {} bytes", noun, limit),
                  word.location);
}

void retype(Token& token, std::size_t type) {
  static_cast<antlr4::CommonToken&>(token).setType(type);
}

}  // namespace

StatementLexer::StatementLexer(const Source& source, bool defines_not)
    : source_(source),
      characters_(std::make_unique<Characters>(source.text)),
      lexer_(characters_.get()),
      next_(lexer_.nextToken()),
      defines_not_(defines_not) {}

ast::Word StatementLexer::word(const Token& token) const {
  ir::Location location{source_.id,
                        static_cast<std::uint32_t>(token.getLine() - 1 + source_.first_line),
                        static_cast<std::uint32_t>(token.getCharPositionInLine() + 1)};
  if (token.getType() == Token::EOF) return {{}, location};
  std::string_view text = text_between(token, token);
  if (text == "π" || text == "𝜋") text = "pi";
  if (text == "∞") text = "inf";
  return {text, location};
}

std::string_view StatementLexer::text_between(const Token& first, const Token& last) const {
  return std::string_view(source_.text)
      .substr(first.getStartIndex(), last.getStopIndex() + 1 - first.getStartIndex());
}

std::unique_ptr<Token> StatementLexer::take() { return std::exchange(next_, lexer_.nextToken()); }

Tokens StatementLexer::next_statement() {
  Tokens tokens;
  region_start_ = nullptr;
  while (next_->getType() != Token::EOF) {
    std::unique_ptr<Token> token = take();
    if (is_any(*token, {Grammar::NEWLINE, Grammar::END})) {
      if (!ends_here(tokens, *token)) continue;
      if (open_brackets_.empty()) break;
      retype(*token, Grammar::END);
    }
    append(tokens, std::move(token));
  }
  if (tokens.empty()) return tokens;

  ran_out_ = next_->getType() == Token::EOF &&
             (!open_brackets_.empty() || !may_end_statement(*tokens.back()));
  if (!open_brackets_.empty()) {
    auto [bracket, location] = word(*open_brackets_.back());
    throw ir::Error(fmt::format("this {} is never closed", quote(bracket)), location);
  }
  const Token& last = *tokens.back();
  auto end = std::make_unique<antlr4::CommonToken>(Token::EOF);
  end->setLine(last.getLine());
  end->setCharPositionInLine(last.getCharPositionInLine() +
                             count_characters(text_between(last, last)));
  tokens.push_back(std::move(end));
  find_negations(tokens);
  find_system(tokens);
  return tokens;
}

// The keyword of a system is not reserved: with no `for` and no comparison after it, it is a name.
void StatementLexer::find_system(Tokens& tokens) const {
  const api::QueryForm* form = api::find_query_form(word(*tokens[0]).text);
  if (!form || form->subject != api::QueryForm::Subject::Equations) return;
  int depth = 0;
  bool is_query = false;
  for (const auto& token : tokens) {
    depth += is_any(*token, {Grammar::OPEN_ROUND, Grammar::OPEN_SQUARE, Grammar::OPEN_CURLY});
    depth -= is_any(*token, {Grammar::CLOSE_ROUND, Grammar::CLOSE_SQUARE, Grammar::CLOSE_CURLY});
    if (depth > 0) continue;
    is_query = is_query || is_any(*token, {Grammar::FOR, Grammar::RELATION, Grammar::ASSIGN});
    if (is_any(*token, {Grammar::FOR, Grammar::SUBJECT, Grammar::WITH})) break;
    if (token->getType() == Grammar::COMMA) retype(*token, Grammar::ALSO);
  }
  if (!is_query) retype(*tokens[0], Grammar::NAME);
}

// Before a name or a number, `not` negates. Before a sign or a round bracket it does so too, unless
// the program has given something that name.
void StatementLexer::find_negations(Tokens& tokens) {
  auto starts_operand = [](const Token& token) {
    return is_any(token, {Grammar::NAME, Grammar::NUMBER, Grammar::OPEN_CURLY});
  };
  std::vector<Token*> doubtful;
  bool is_name = defines_not_;
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    Token& token = *tokens[i];
    if (token.getType() != Grammar::NAME || text_between(token, token) != "not") continue;
    if (i > 0 && is_any(*tokens[i - 1], {Grammar::LET, Grammar::DEF, Grammar::KERNEL})) {
      is_name = true;
      defines_not_ = defines_not_ || i == 1;
    } else if (starts_operand(*tokens[i + 1])) {
      retype(token, Grammar::NOT);
    } else if (is_any(*tokens[i + 1], {Grammar::OPEN_ROUND, Grammar::PLUS, Grammar::MINUS})) {
      doubtful.push_back(&token);
    } else {
      is_name = true;
    }
  }
  if (is_name) return;
  for (Token* token : doubtful) retype(*token, Grammar::NOT);
}

// Whether a newline or a semicolon ends a statement, of the program or of a block.
bool StatementLexer::ends_here(const Tokens& tokens, const Token& separator) {
  if (tokens.empty()) return false;
  bool among_statements =
      open_brackets_.empty() || open_brackets_.back()->getType() == Grammar::OPEN_CURLY;
  if (separator.getType() == Grammar::END) {
    return !among_statements || !is_any(*tokens.back(), {Grammar::END, Grammar::OPEN_CURLY});
  }
  if (!among_statements || !may_end_statement(*tokens.back())) return false;
  while (next_->getType() == Grammar::NEWLINE) take();
  return !starts_clause(word(*next_).text);
}

void StatementLexer::append(Tokens& tokens, std::unique_ptr<Token> token) {
  if (tokens.size() >= limits::tokens) {
    throw ir::Error(
        fmt::format("this statement is longer than the limit of {} tokens", limits::tokens),
        word(*tokens.front()).location,
        "write sum(... for i in 0:n) for a long sum, and load(...) for a large table");
  }
  switch (token->getType()) {
    case Grammar::STRING:
      check_length(word(*token), "string", limits::string_bytes);
      break;
    case Grammar::NAME:
      check_length(word(*token), "name", limits::name_bytes);
      retype(*token, type_of_name(tokens, word(*token).text));
      break;
    case Grammar::OPEN_ROUND:
    case Grammar::OPEN_SQUARE:
    case Grammar::OPEN_CURLY:
      open_brackets_.push_back(token.get());
      if (!tokens.empty() && tokens.back()->getType() == Grammar::IN) region_start_ = token.get();
      break;
    case Grammar::CLOSE_ROUND:
    case Grammar::CLOSE_SQUARE:
    case Grammar::CLOSE_CURLY:
      close_bracket(tokens, *token);
      break;
    case Grammar::QUALIFIED:
      throw qualified_name(word(*token));
    case Grammar::OTHER:
      throw stray_character(word(*token));
    default:
      break;
  }
  tokens.push_back(std::move(token));
}

void StatementLexer::close_bracket(Tokens& tokens, const Token& closer) {
  if (open_brackets_.empty()) {
    auto [bracket, location] = word(closer);
    throw ir::Error(fmt::format("this {} closes no bracket", quote(bracket)), location);
  }
  // The grammar numbers each closing bracket right after its opening one.
  const Token& opener = *open_brackets_.back();
  const bool is_half_open = &opener == region_start_ && open_brackets_.size() == 1 &&
                            opener.getType() != Grammar::OPEN_CURLY &&
                            closer.getType() != Grammar::CLOSE_CURLY;
  if (opener.getType() + 1 != closer.getType() && !is_half_open)
    throw mismatched_bracket(word(opener), word(closer));
  open_brackets_.pop_back();
  std::size_t separator = closer.getType() == Grammar::CLOSE_CURLY ? Grammar::END : Grammar::COMMA;
  if (tokens.back()->getType() == separator) tokens.pop_back();
}

std::size_t StatementLexer::type_of_name(const Tokens& before, std::string_view name) const {
  struct Keyword {
    std::string_view text;
    std::size_t type;
    bool reserved;
  };
  constexpr Keyword keywords[] = {
      {"let", Grammar::LET, true},     {"def", Grammar::DEF, true},
      {"for", Grammar::FOR, true},     {"in", Grammar::IN, true},
      {"with", Grammar::WITH, true},   {"subject", Grammar::SUBJECT, true},
      {"given", Grammar::GIVEN, true}, {"at", Grammar::AT, false},
      {"from", Grammar::FROM, false},  {"and", Grammar::AND, false},
      {"or", Grammar::OR, false},
  };
  for (const Keyword& keyword : keywords) {
    if (keyword.text != name) continue;
    if (keyword.reserved || (!before.empty() && ends_operand(*before.back()))) return keyword.type;
  }
  if (before.empty()) {
    if (name == "kernel") return Grammar::KERNEL;
    return api::find_query_form(name) ? Grammar::QUERY : Grammar::NAME;
  }
  if (before.size() == 3 && before[0]->getType() == Grammar::KERNEL && name == "bound") {
    return Grammar::QUERY;
  }
  if (before.back()->getType() == Grammar::SUBJECT && name == "to") return Grammar::TO;
  bool starts_argument =
      !open_brackets_.empty() && is_any(*before.back(), {Grammar::OPEN_ROUND, Grammar::COMMA});
  return starts_argument && next_->getType() == Grammar::ASSIGN ? Grammar::LABEL : Grammar::NAME;
}

bool is_unfinished(std::string_view text) {
  Source source{.text = decode_text(text)};
  StatementLexer lexer(source);
  try {
    while (!lexer.next_statement().empty()) {
    }
  } catch (const ir::Error&) {
    // More text would not mend a mistake, except a bracket that is still open.
    return lexer.ran_out();
  }
  return lexer.ran_out();
}

bool continues_statement(std::string_view line) {
  std::string text = decode_text(line);
  Characters characters(text);
  grammar::AboundLexer lexer(&characters);
  return starts_clause(lexer.nextToken()->getText());
}

}  // namespace abound::frontend
