// Splits the text of a table into rows of cells. It leaves out no line.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace abound::frontend {

struct Cell {
  std::string_view text;  // Without quotes and surrounding blanks.
  bool quoted = false;
};

struct Row {
  enum class Kind : std::uint8_t {
    Filled,
    Empty,    // All of its cells are.
    Comment,  // It starts with '#', and is split in case that belongs to a cell.
  };

  Kind kind = Kind::Empty;
  std::size_t line = 0;
  std::string_view text;
  std::vector<Cell> cells;
  // The number of cells if two blanks in a row had an empty one between them.
  std::size_t fields = 0;

  std::size_t filled_cells() const;
  // Up to the last filled cell, since spreadsheets leave empty ones at the ends of rows.
  std::size_t filled_width() const;
  bool has_cell(std::string_view contents) const;
  bool has_data() const;
  bool is_indented() const { return text.starts_with(' ') || text.starts_with('\t'); }
};

// A copy reads ahead.
class Rows {
 public:
  // A space as the delimiter stands for any run of blanks. `line` is where `text` starts.
  Rows(std::string_view text, char delimiter, std::size_t line)
      : rest_(text), line_(line), delimiter_(delimiter) {}

  // Throws ir::Error for a quote that is not closed.
  bool next(Row& row);
  char delimiter() const { return delimiter_; }

 private:
  std::size_t skip_blanks();
  bool ends_cell(std::size_t at) const;
  std::size_t cell_end(std::size_t from) const;
  std::size_t quoted_size();
  Cell next_cell(bool in_comment);

  std::string_view rest_;
  std::size_t line_;
  char delimiter_;
};

std::string_view trim(std::string_view text);

}  // namespace abound::frontend
