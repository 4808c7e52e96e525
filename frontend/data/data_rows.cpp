#include "frontend/data/data_rows.h"

#include <fmt/core.h>

#include <algorithm>

#include "api/output/words.h"
#include "frontend/data/cells.h"

namespace abound::frontend {
namespace {

ir::Error empty_row(std::size_t line, const Layout& layout) {
  std::string hint = "if it is only a gap, delete it";
  if (line < layout.first_line && !layout.column)
    hint += fmt::format(" or pass skip={}", layout.first_line - 1);
  return ir::Error(fmt::format("line {} is empty, like a row whose values are missing", line), {},
                   hint);
}

ir::Error comment_or_row(std::size_t line) {
  return ir::Error(fmt::format("line {} starts with '#', and may be a comment or a row", line), {},
                   "put quotes around its first cell if it is a row, or else delete it");
}

}  // namespace

bool DataRows::next(Row& row) {
  while (rows_.next(row)) {
    if (row.kind == Row::Kind::Empty) {
      pass_empty(row);
    } else if (row.kind == Row::Kind::Comment) {
      pass_comment(row);
    } else if (row.line >= layout_.first_line) {
      check_data(row);
      return true;
    }
  }
  if (commented_row_ != 0 && first_column_has_text_) throw comment_or_row(commented_row_);
  return false;
}

void DataRows::pass_empty(const Row& row) {
  if (layout_.has_title && row.line < layout_.first_line) return;
  bool fits = rows_.delimiter() == ' ' ? row.fields == layout_.width : row.fields >= layout_.width;
  if (row.cells[0].quoted || (fits && row.fields > 1)) throw empty_row(row.line, layout_);
  // In a single column, R and spreadsheets write a missing value as a blank line. People put one
  // beside a comment, or at the end.
  if (fits && !after_comment_ && blank_line_ == 0) blank_line_ = row.line;
}

void DataRows::pass_comment(const Row& row) {
  after_comment_ = true;
  blank_line_ = 0;
  if (!fits_columns(row)) return;
  // After the '#' of a comment comes a blank, or the number of a row that someone has taken out.
  std::string_view word = row.cells[0].text.substr(1);
  bool is_word = is_text(word) && word.find_first_of(" \t") == std::string_view::npos;
  // Only delimiters set such a word apart from prose, unless it is spelled like "#Error", or like
  // the "###" of a cell that is too narrow. Above a table, "#Notes" and "###" are common comments.
  bool is_delimited = row.cells.size() > 1 && rows_.delimiter() != ' ';
  bool is_tag = is_capitalized_tag(row.cells[0].text);
  bool is_overflow = word.size() > 1 && word.find_first_not_of('#') == std::string_view::npos;
  bool is_above_table = layout_.header_line == 0 && row.line < layout_.first_line;
  bool is_in_capitals =
      is_tag && std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; });
  if (is_word && (is_delimited || is_in_capitals || ((is_tag || is_overflow) && !is_above_table)))
    throw comment_or_row(row.line);
  if (commented_row_ == 0) commented_row_ = row.line;
}

// Whether the line has a row's width, and after its first cell no text where rows have numbers.
bool DataRows::fits_columns(const Row& comment) const {
  if (comment.cells.size() < layout_.width || comment.filled_width() > layout_.width) return false;
  for (std::size_t column = 1; column < layout_.width; ++column) {
    std::string_view cell = comment.cells[column].text;
    bool holds_text = column < layout_.text_columns.size() && layout_.text_columns[column];
    if (!holds_text && is_text(cell) && !cell.starts_with('#')) return false;
  }
  return true;
}

void DataRows::check_data(const Row& row) {
  if (blank_line_ != 0) throw empty_row(blank_line_, layout_);
  after_comment_ = false;
  if (row.cells.size() < layout_.width || row.filled_width() > layout_.width) {
    std::size_t model = row.line == layout_.first_line && layout_.header_line != 0
                            ? layout_.header_line
                            : layout_.first_line;
    throw ir::Error(fmt::format("line {} has {}, but line {} has {}", row.line,
                                api::counted(row.filled_width(), "columns"), model, layout_.width));
  }
  // Any cell of a column of text may start with '#'. A column that is read holds none.
  if (layout_.column.value_or(0) > 0 && !first_column_has_text_)
    first_column_has_text_ = is_text(row.cells[0].text);
}

}  // namespace abound::frontend
