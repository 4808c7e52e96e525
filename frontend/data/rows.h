// Splits the text of a table into rows of cells.
#pragma once

#include <string_view>
#include <vector>

namespace abound::frontend {

struct Row {
  std::size_t line = 0;
  std::vector<std::string_view> cells;  // Without quotes and surrounding spaces.
};

// What a spreadsheet writes for a cell without a value, such as "#N/A". It starts no comment.
bool starts_with_error_value(std::string_view text);

// Leaves out comments, and rows whose cells are all empty.
class Rows {
 public:
  // Skips `skip` lines. With `decimal_comma`, a comma is never taken for the delimiter.
  Rows(std::string_view text, std::size_t skip, bool decimal_comma);

  // Throws ir::Error for a quote that is not closed.
  bool next(Row& row);
  char delimiter() const { return delimiter_; }  // A space stands for any run of blanks.

 private:
  void skip_line();
  void skip_blanks();
  std::string_view next_cell();
  char find_delimiter(bool decimal_comma) const;

  std::string_view rest_;
  std::size_t line_ = 1;
  char delimiter_ = ',';
};

}  // namespace abound::frontend
