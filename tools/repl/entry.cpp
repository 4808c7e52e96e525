#include "tools/repl/entry.h"

#include <algorithm>
#include <utility>

#include "frontend/checker.h"

namespace abound::tools {
namespace {

std::string_view first_line(std::string_view text) {
  return text.substr(0, text.find_first_of("\r\n"));
}

std::string_view without_leading_comments(std::string_view text) {
  text = trimmed(text);
  while (text.starts_with('#')) text = trimmed(text.substr(first_line(text).size()));
  return text;
}

// Whether the last statement is a query that has not come to its `for` yet.
bool lacks_region(std::string_view text) {
  constexpr std::string_view separators = " \t\r\n;#()[]{},=+-*/^@";
  bool lacks = false;
  bool at_start = true;
  int depth = 0;
  while (!text.empty()) {
    char c = text.front();
    std::string_view word = text.substr(0, text.find_first_of(separators));
    if (depth == 0 && !word.empty()) {
      if (std::exchange(at_start, false)) {
        const api::QueryForm* form = api::find_query_form(word);
        lacks = form && form->variables != api::QueryForm::Variables::None;
      }
      lacks &= word != "for";
    }
    depth += (c == '(' || c == '[' || c == '{') - (c == ')' || c == ']' || c == '}');
    at_start |= depth == 0 && (c == '\n' || c == ';');
    text.remove_prefix(c == '#' ? first_line(text).size() : std::max<std::size_t>(word.size(), 1));
  }
  return lacks;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

bool needs_more(std::string_view entry, std::string_view waiting) {
  entry = trimmed(entry);
  if (entry.empty()) return false;
  // Spares each row of a long table a reading of all the rows before it.
  std::string_view last_line = entry.substr(entry.rfind('\n') + 1);
  if (last_line.ends_with(',') && last_line.find('#') == std::string_view::npos) return true;
  if (frontend::is_unfinished(entry)) return true;
  waiting = without_leading_comments(waiting);
  return waiting.empty() ? lacks_region(entry) : frontend::continues_statement(first_line(waiting));
}

}  // namespace abound::tools
