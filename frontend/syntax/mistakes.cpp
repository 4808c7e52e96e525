#include "frontend/syntax/mistakes.h"

#include <fmt/core.h>

#include <algorithm>

#include "api/catalog.h"
#include "frontend/syntax/keywords.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"

namespace abound::frontend {
namespace {

using Advice = std::pair<std::string_view, std::string_view>;

constexpr std::string_view region_form = "a region is an interval, as in x in [0, 1] or (0, 1]";
constexpr std::string_view comment_form = "a comment starts with #";
constexpr std::string_view equality_form = "to compare, write ==";
constexpr std::string_view choice_form = "write where(CONDITION, A, B)";
constexpr std::string_view trailing_operator =
    "to go on in the next line, end the line before it with the operator";

std::string advice_for(std::string_view text, std::span<const Advice> table) {
  auto found = std::ranges::find(table, text, &Advice::first);
  return found == table.end() ? "" : std::string(found->second);
}

std::string misspelled_keyword(std::string_view word) {
  constexpr Advice habits[] = {
      {"var", "write let NAME = VALUE"},
      {"const", "write let NAME = VALUE"},
      {"function", "write def f(x) = VALUE"},
      {"return", "a block's last line is its value"},
      {"import", "all functions are built in"},
      {"plot", "add with plot=\"file.svg\" to a query"},
      {"if", choice_form},
      {"min", "did you mean 'minimize'?"},
      {"max", "did you mean 'maximize'?"},
  };
  if (std::string hint = advice_for(word, habits); !hint.empty()) return hint;
  std::vector<std::string_view> keywords;
  for (const api::QueryForm& form : api::query_forms()) keywords.push_back(form.keyword);
  keywords.insert(keywords.end(), {"let", "def"});
  return did_you_mean(word, keywords);
}

// The place in a statement where the parser stopped.
class Obstacle {
 public:
  Obstacle(std::span<const Lexeme> statement, std::size_t at, Wanted wanted)
      : statement_(statement), at_(at), wanted_(wanted) {}

  ir::Error explain() const {
    if (at_ == 0) return not_a_statement(here().word);
    bool lacks_keyword = (at_ == 1 && text() != "=") ||
                         (wanted_ == Wanted::End && here().kind == Lexeme::Kind::Keyword);
    if (statement_[0].kind == Lexeme::Kind::Name && lacks_keyword) {
      return not_a_statement(statement_[0].word);
    }
    if (std::string hint = habit(); !hint.empty()) return error(expectation(), hint);
    if (!lacks_operator()) return error(expectation(), {});
    return error(fmt::format("an operator is missing before {}", quote(text())), operator_hint());
  }

 private:
  const Lexeme& here() const { return statement_[at_]; }
  const Lexeme& previous() const { return statement_[at_ - 1]; }
  std::string_view text() const { return here().word.text; }
  std::string_view before(std::size_t distance) const {
    return distance <= at_ ? statement_[at_ - distance].word.text : "";
  }
  ir::Error error(const std::string& message, const std::string& hint) const {
    return ir::Error(message, here().word.location, hint);
  }

  std::string expectation() const {
    constexpr const char* names[] = {"an expression", "a name", "'bound'", "'to'", "'in'",
                                     "'='",           "','",    "':'",     "'('",  "'['",
                                     "')'",           "']'",    "'}'"};
    if (wanted_ == Wanted::End) return fmt::format("{} is unexpected here", quote(text()));
    const char* name = names[int(wanted_)];
    if (here().kind == Lexeme::Kind::End || text() == "\n") {
      return fmt::format("expected {} after {}", name, quote(before(1)));
    }
    return fmt::format("expected {}, but found {}", name, quote(text()));
  }

  // The nearest keyword before the obstacle.
  std::string_view clause() const {
    for (std::size_t i = at_; i-- > 0;) {
      if (statement_[i].kind == Lexeme::Kind::Keyword) return statement_[i].word.text;
    }
    return {};
  }

  // As in `if a then b else c`, and in Python's `b if a else c`.
  bool has_word_if() const {
    auto has = [&](std::string_view word) {
      return std::ranges::any_of(statement_, [&](const Lexeme& x) { return x.word.text == word; });
    };
    return has("if") && (has("then") || has("else"));
  }

  std::string habit() const {
    std::string_view first = statement_[0].word.text;
    if (has_word_if()) return std::string(choice_form);
    if (wanted_ == Wanted::OpenSquare) return std::string(region_form);
    if (wanted_ == Wanted::Colon)
      return "an index runs over a:b, b excluded, as in sum(x[i] for i in 0:n)";
    if (wanted_ == Wanted::Bound) return "write kernel NAME = bound EXPRESSION for x";
    if (wanted_ == Wanted::Name && here().kind == Lexeme::Kind::Keyword) {
      return fmt::format("{} is a keyword, and cannot be a name", quote(text()));
    }
    if (wanted_ == Wanted::Assign && first == "def") return "write def f(x) = VALUE";
    if (wanted_ == Wanted::OpenRound)
      return "a function is def f(x) = VALUE, a constant let a = VALUE";
    if (wanted_ == Wanted::Assign && text() == "(") return "a function is defined with def";
    if (wanted_ == Wanted::Assign && clause() == "with") return "options are written as name=value";
    if (before(1) == "[" && text() == "]") return "a tensor has at least one element";
    if (before(1) == "return") return misspelled_keyword("return");
    if (before(1) == "^" && text() == "{") return "write x^(a + b)";
    if (text() == "=") return assignment_hint();
    if (text() == ";" && wanted_ == Wanted::CloseSquare)
      return "write a matrix as [[1, 2], [3, 4]]";
    if (text() == "," && wanted_ == Wanted::CloseRound)
      return "a list has square brackets, as in [2, 3]";
    if (clause() == "in" && (wanted_ == Wanted::Comma || wanted_ == Wanted::CloseSquare) &&
        (text() == "," || text() == ":" || text() == "]" || text().starts_with('.'))) {
      return std::string(region_form) + "; decimals have a point";
    }
    if (wanted_ == Wanted::CloseCurly && (text() == "\n" || text() == ";")) {
      return "only the last line of a block is an expression; those before it start with let";
    }
    if (wanted_ == Wanted::End && text() == "}") return "a block ends with its value";
    if (wanted_ == Wanted::End) return clause_hint();
    return {};
  }

  std::string assignment_hint() const {
    if (statement_[0].kind == Lexeme::Kind::Name || at_ == 1) {
      return before(1) == ")" ? "write def f(x) = VALUE" : "write let NAME = VALUE";
    }
    if (wanted_ == Wanted::CloseCurly) return "write let NAME = VALUE";
    const bool may_compare = wanted_ == Wanted::CloseRound || clause() == "prove" ||
                             clause() == "to" || clause() == "and" || clause() == "or" ||
                             clause() == "not";
    return may_compare ? std::string(equality_form) : "";
  }

  std::string clause_hint() const {
    if (std::ranges::find(clause_keywords, text()) != clause_keywords.end()) {
      return "a query has each clause once, in the order for, subject to, given, with";
    }
    if (text() == "and") return "separate them with a comma";
    if (here().kind != Lexeme::Kind::Name) return {};
    constexpr Advice habits[] = {
        {"on", "write for x in [a, b]"},
        {"over", "write for x in [a, b]"},
        {"where", "write for x in [a, b], or subject to for a constraint"},
        {"dx", "write for x in [a, b]"},
        {"to", region_form},
    };
    if (std::string hint = advice_for(text(), habits); !hint.empty()) return hint;
    std::string_view next = statement_[at_ + 1].word.text;
    if (next == "=")
      return clause() == "with" ? "separate options with commas" : "options follow the word with";
    if (next == "in")
      return clause() == "in" ? "separate variables with commas" : "write for x in [a, b]";
    return did_you_mean(text(), clause_keywords);
  }

  bool lacks_operator() const {
    auto is_atom = [](const Lexeme& lexeme) {
      return lexeme.kind == Lexeme::Kind::Name || lexeme.kind == Lexeme::Kind::Number;
    };
    return wanted_ >= Wanted::Comma && (is_atom(here()) || text() == "(") &&
           (is_atom(previous()) || before(1) == ")" || before(1) == "]" || text() != "(");
  }

  std::string operator_hint() const {
    constexpr std::size_t longest = 40;
    if (before(1).size() + text().size() > longest) return {};
    if (previous().kind == Lexeme::Kind::Name && runtime::find_elementary(before(1))) {
      return fmt::format("write {}({})", before(1), text());
    }
    if (previous().kind == Lexeme::Kind::Number && here().kind == Lexeme::Kind::Number) {
      return "separate numbers with commas";
    }
    return fmt::format("for a product, write {}*{}", before(1) == ")" ? "(...)" : before(1),
                       text() == "(" ? "(...)" : text());
  }

  std::span<const Lexeme> statement_;
  std::size_t at_;
  Wanted wanted_;
};

}  // namespace

ir::Error stray_character(const ast::Word& character) {
  constexpr Advice habits[] = {
      {"&&", "write and"},
      {"||", "write or"},
      {"∧", "write and"},
      {"∨", "write or"},
      {"¬", "write not"},
      {"?", choice_form},
      {"//", comment_form},
      {"/*", comment_form},
      {"%", comment_form},
      {"|", "write abs(x), or between conditions the word or"},
      {"&", "write and between conditions, and a comma between variables"},
      {"!", "write gamma(n + 1) for a factorial, and not for a negation"},
      {".", "operators act on each element: write *, / and ^ without a dot"},
      {"'", "write transpose(A), or close the string"},
      {"\\", "write names without a backslash, and a/b for a fraction"},
      {"√", "write sqrt(x)"},
      {"∛", "write cbrt(x)"},
      {"∑", "write sum(x[i] for i in 0:n)"},
      {"∏", "write prod(x[i] for i in 0:n)"},
      {"∫", "write integrate f(x) for x in [a, b]"},
      {"±", "write interval(a - b, a + b)"},
      {"½", "write 1/2"},
      {"°", "angles are in radians: multiply by pi/180"},
      {"\uFFFD", "save the file as UTF-8"},
  };
  std::string text = plain_text(character.text);
  if (text == "\"") return ir::Error("this string is never closed", character.location);
  char32_t code = first_character(text).code;
  std::string name = code > ' ' && code < 0x7F ? quote(text)
                                               : fmt::format("the character {} (U+{:04X})",
                                                             quote(text), std::uint32_t{code});
  return ir::Error(name + " has no meaning here", character.location, advice_for(text, habits));
}

ir::Error qualified_name(const ast::Word& name) {
  std::string plain = plain_text(name.text);
  std::string last = plain.substr(plain.rfind('.') + 1);
  std::string hint = last == "T" ? "write transpose(A)" : usual_spelling(last);
  if (hint.empty()) hint = fmt::format("write {} without a prefix", quote(last));
  return ir::Error(fmt::format("{} is not a name", quote(name.text)), name.location, hint);
}

ir::Error mismatched_bracket(const ast::Word& opener, const ast::Word& closer) {
  return ir::Error(fmt::format("{} does not match the {} at line {}, column {}", quote(closer.text),
                               quote(opener.text), opener.location.line, opener.location.column),
                   closer.location,
                   "brackets come in pairs, except around a region such as x in (0, 1]");
}

ir::Error not_a_statement(const ast::Word& first) {
  std::string hint = misspelled_keyword(first.text);
  std::string plain = plain_text(first.text);
  if (plain.size() == 1 && std::string_view("+-*/@^").find(plain) != std::string_view::npos) {
    hint = trailing_operator;
  }
  if (hint.empty())
    hint =
        "start with print to see a value, with let or def to name one, or with a query such as "
        "bound";
  return ir::Error(fmt::format("a statement cannot start with {}", quote(first.text)),
                   first.location, hint);
}

ir::Error unexpected_token(std::span<const Lexeme> statement, std::size_t at, Wanted wanted) {
  return Obstacle(statement, at, wanted).explain();
}

}  // namespace abound::frontend
