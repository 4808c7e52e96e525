// The rows of data of a table. A line is left out only if it cannot be one of them.
#pragma once

#include "frontend/data/layout.h"

namespace abound::frontend {

class DataRows {
 public:
  explicit DataRows(const Layout& layout) : layout_(layout), rows_(layout.body) {}

  // Throws ir::Error for a row of the wrong width, and for a line that may or may not be data.
  bool next(Row& row);

 private:
  void pass_empty(const Row& row);
  void pass_comment(const Row& row);
  bool fits_columns(const Row& comment) const;
  void check_data(const Row& row);

  const Layout& layout_;
  Rows rows_;
  bool after_comment_ = false;
  bool first_column_has_text_ = false;
  // Lines that later rows may call into doubt, or 0.
  std::size_t blank_line_ = 0;
  std::size_t commented_row_ = 0;
};

}  // namespace abound::frontend
