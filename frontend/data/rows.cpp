#include "frontend/data/rows.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/data/cells.h"
#include "frontend/limits.h"
#include "ir/error.h"

namespace abound::frontend {
namespace {

constexpr std::size_t npos = std::string_view::npos;

bool is_blank(char c) { return c == ' ' || c == '\t'; }

// Where the quote that starts `text` ends, if a doubled one within it stands for itself.
std::size_t after_doubled_quotes(std::string_view text) {
  std::size_t end = 0;
  while (end < text.size() && text[end] == '"') {
    end = text.find('"', end + 1);
    if (end++ == npos) return npos;
  }
  return end;
}

// The same if one within it follows a backslash, as R's write.table has it.
std::size_t after_escaped_quotes(std::string_view text) {
  std::size_t end = text.find('"', 1);
  while (end != npos && text[end - 1] == '\\') end = text.find('"', end + 1);
  return end == npos ? npos : end + 1;
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::size_t Row::filled_cells() const {
  return std::ranges::count_if(cells, [](const Cell& cell) { return !cell.text.empty(); });
}

std::size_t Row::filled_width() const {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].text.empty()) --width;
  return width;
}

bool Row::has_cell(std::string_view contents) const {
  return std::ranges::find(cells, contents, &Cell::text) != cells.end();
}

bool Row::has_data() const {
  return std::ranges::any_of(cells, looks_like_data, &Cell::text) ||
         (!cells.empty() && std::ranges::all_of(cells, is_placeholder, &Cell::text));
}

std::size_t Rows::skip_blanks() {
  std::size_t count = 0;
  while (count < rest_.size() && is_blank(rest_[count]) &&
         (rest_[count] != delimiter_ || delimiter_ == ' ')) {
    ++count;
  }
  rest_.remove_prefix(count);
  return count;
}

bool Rows::ends_cell(std::size_t at) const {
  return at == rest_.size() || rest_[at] == delimiter_ || rest_[at] == '\n' ||
         (delimiter_ == ' ' && rest_[at] == '\t');
}

std::size_t Rows::cell_end(std::size_t from) const {
  while (!ends_cell(from)) ++from;
  return from;
}

// Of the quoted text that comes next, whose lines it counts.
std::size_t Rows::quoted_size() {
  auto closes_cell = [&](std::size_t end) {
    return end != npos && trim(rest_.substr(end, cell_end(end) - end)).empty();
  };
  std::size_t end = after_doubled_quotes(rest_);
  if (!closes_cell(end) && rest_.substr(0, end).find("\\\"") != npos)
    end = after_escaped_quotes(rest_);
  std::size_t lines = std::ranges::count(rest_.substr(0, end), '\n');
  // Two stray quotes would hide the rows between them.
  if (end == npos || (lines > 0 && !closes_cell(end)))
    throw ir::Error(fmt::format("a quote in line {} is never closed", line_));
  line_ += lines;
  return end;
}

// Stops at the delimiter or the newline.
Cell Rows::next_cell(bool in_comment) {
  std::size_t end = 0;
  if (rest_.starts_with('"')) end = in_comment ? after_doubled_quotes(rest_) : quoted_size();
  end = cell_end(end == npos ? 0 : end);
  std::string_view cell = trim(rest_.substr(0, end));
  rest_.remove_prefix(end);
  if (cell.size() > 1 && cell.starts_with('"') && cell.ends_with('"'))
    return {trim(cell.substr(1, cell.size() - 2)), true};
  return {cell};
}

bool Rows::next(Row& row) {
  if (rest_.empty()) return false;
  std::string_view start = rest_;
  row.line = line_;
  row.cells.clear();
  std::size_t gaps = skip_blanks();
  bool is_comment =
      rest_.starts_with('#') && !ends_cell(0) && !is_error_value(rest_.substr(0, cell_end(0)));
  // A quote in a comment does not reach past its line.
  if (is_comment) rest_ = rest_.substr(0, rest_.find('\n'));
  while (true) {
    if (row.cells.size() == limits::columns) {
      throw ir::Error(
          fmt::format("line {} has more than the limit of {} columns", row.line, limits::columns));
    }
    row.cells.push_back(next_cell(is_comment));
    gaps += skip_blanks();
    if (rest_.empty() || rest_[0] == '\n') break;
    if (delimiter_ != ' ') rest_.remove_prefix(1);
    skip_blanks();
  }
  row.text = start.substr(0, rest_.data() - start.data());
  row.fields = delimiter_ == ' ' ? gaps + 1 : row.cells.size();
  row.kind = row.filled_width() == 0 ? Row::Kind::Empty : Row::Kind::Filled;
  if (is_comment) row.kind = Row::Kind::Comment;
  rest_ = start.substr(std::min(row.text.size() + 1, start.size()));
  ++line_;
  return true;
}

}  // namespace abound::frontend
