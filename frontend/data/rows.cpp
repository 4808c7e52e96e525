#include "frontend/data/rows.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/limits.h"
#include "ir/error.h"

namespace abound::frontend {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

}  // namespace

bool starts_with_error_value(std::string_view text) {
  constexpr std::string_view values[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NUM!", "#NAME?",  "#NULL!"};
  return std::ranges::any_of(values,
                             [&](std::string_view value) { return text.starts_with(value); });
}

Rows::Rows(std::string_view text, std::size_t skip, bool decimal_comma) : rest_(text) {
  for (; skip > 0 && !rest_.empty(); --skip) skip_line();
  // Excel's way to declare the delimiter.
  if (rest_.starts_with("sep=") && rest_.size() > 5 && rest_[5] == '\n' && rest_[4] != '\n') {
    delimiter_ = rest_[4];
    skip_line();
  } else {
    delimiter_ = find_delimiter(decimal_comma);
  }
}

// Titles and headers hold any punctuation, so the lines with digits vote. Of the delimiters that
// most of them have outside quotes, one that cannot be part of a number wins.
char Rows::find_delimiter(bool decimal_comma) const {
  constexpr std::string_view candidates = ";\t|, ";
  constexpr std::size_t sampled_lines = 50;
  std::size_t votes[candidates.size()] = {};
  std::size_t voters = 0;
  Rows lines = *this;
  for (; !lines.rest_.empty() && voters < sampled_lines; lines.skip_line()) {
    std::string_view line = trim(lines.rest_.substr(0, lines.rest_.find('\n')));
    if (line.starts_with('#')) continue;
    bool seen[candidates.size()] = {};
    bool quoted = false;
    std::size_t digits = 0;
    for (std::size_t i = 0; i < line.size(); ++i) {
      quoted ^= line[i] == '"';
      digits += line[i] >= '0' && line[i] <= '9';
      // Blanks around a comma are there for the eye. The line has none at its ends.
      bool padding =
          is_blank(line[i]) && (line[i - 1] == ',' || line[i + 1] == ',' || is_blank(line[i - 1]));
      std::size_t which = candidates.find(line[i]);
      if (!quoted && !padding && which != std::string_view::npos) seen[which] = true;
    }
    if (digits == 0) continue;
    ++voters;
    for (std::size_t which = 0; which < candidates.size(); ++which) votes[which] += seen[which];
  }
  if (decimal_comma) votes[candidates.find(',')] = 0;
  for (std::size_t which = 0; which < candidates.size(); ++which) {
    if (2 * votes[which] > voters) return candidates[which];
  }
  return decimal_comma ? ';' : ',';
}

void Rows::skip_line() {
  rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size() - 1) + 1);
  ++line_;
}

void Rows::skip_blanks() {
  while (!rest_.empty() && is_blank(rest_[0]) && (rest_[0] != delimiter_ || delimiter_ == ' '))
    rest_.remove_prefix(1);
}

// Stops at the delimiter or the newline.
std::string_view Rows::next_cell() {
  skip_blanks();
  std::size_t end = 0;
  if (rest_.starts_with('"')) {
    // Within quotes, a doubled one stands for itself.
    while (end < rest_.size() && rest_[end] == '"') {
      end = rest_.find('"', end + 1);
      if (end++ == std::string_view::npos)
        throw ir::Error(fmt::format("a quote in line {} is never closed", line_));
    }
    line_ += std::ranges::count(rest_.substr(0, end), '\n');
  }
  char also = delimiter_ == ' ' ? '\t' : delimiter_;
  while (end < rest_.size() && rest_[end] != delimiter_ && rest_[end] != also && rest_[end] != '\n')
    ++end;
  std::string_view cell = trim(rest_.substr(0, end));
  rest_.remove_prefix(end);
  if (cell.starts_with('"') && cell.ends_with('"')) return trim(cell.substr(1, cell.size() - 2));
  return cell;
}

bool Rows::next(Row& row) {
  while (!rest_.empty()) {
    row.line = line_;
    row.cells.clear();
    skip_blanks();
    bool is_comment = rest_.starts_with('#') && !starts_with_error_value(rest_);
    while (!is_comment) {
      if (row.cells.size() == limits::columns) {
        throw ir::Error(fmt::format("line {} has more than the limit of {} columns", row.line,
                                    limits::columns));
      }
      row.cells.push_back(next_cell());
      if (delimiter_ == ' ') skip_blanks();
      if (rest_.empty() || rest_[0] == '\n') break;
      if (delimiter_ != ' ') rest_.remove_prefix(1);
    }
    if (!rest_.empty()) skip_line();
    if (!std::ranges::all_of(row.cells, &std::string_view::empty)) return true;
  }
  return false;
}

}  // namespace abound::frontend
